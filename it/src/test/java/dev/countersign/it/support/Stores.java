package dev.countersign.it.support;

import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** One CP for all tests, with an account on each kind of store. */
public final class Stores {
  private static final Map<Kind, Account> ACCOUNTS = new EnumMap<>(Kind.class);
  private static DavShare share;
  private static Cp cp;

  public enum Kind {
    LOCAL,
    SWIFT,
    S3,
    WEBDAV
  }

  private Stores() {}

  public static synchronized Account account(Kind kind) {
    if (kind == Kind.LOCAL) {
      return ACCOUNTS.computeIfAbsent(kind, local -> Cp.shared().newAccount());
    }
    if (cp == null) {
      cp =
          Cp.create()
              .with("COUNTERSIGN_SWEEP_SECONDS", 1)
              .with(Backend.swift().settings("A", "swift"))
              .with(Backend.s3().settings("B", "s3"))
              .with(share().backend().settings("C", "webdav"))
              .start();
    }
    return ACCOUNTS.computeIfAbsent(
        kind, remote -> cp.newAccount(kind.name().toLowerCase(Locale.ROOT)));
  }

  public static synchronized DavShare share() {
    if (share == null) {
      share = new DavShare();
    }
    return share;
  }
}
