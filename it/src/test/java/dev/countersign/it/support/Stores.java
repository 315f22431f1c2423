package dev.countersign.it.support;

import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.opentest4j.TestAbortedException;

/** One CP for all tests, with an account on each kind of store that is available. */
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
    Map<String, String> needed = settings(kind);
    if (cp == null) {
      Cp created = Cp.create().with("COUNTERSIGN_SWEEP_SECONDS", 1).with(needed);
      Stream.of(Kind.values()).forEach(other -> created.with(settingsIfAvailable(other)));
      cp = created.start();
    }
    return ACCOUNTS.computeIfAbsent(kind, remote -> cp.newAccount(accountName(kind)));
  }

  /** Skips the test where this kind of store is missing. */
  private static Map<String, String> settings(Kind kind) {
    return switch (kind) {
      case LOCAL -> Map.of();
      case SWIFT -> Backend.swift().settings("A", accountName(kind));
      case S3 -> Backend.s3().settings("B", accountName(kind));
      case WEBDAV -> share().backend().settings("C", accountName(kind));
    };
  }

  private static Map<String, String> settingsIfAvailable(Kind kind) {
    try {
      return settings(kind);
    } catch (TestAbortedException missing) {
      return Map.of();
    }
  }

  private static String accountName(Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  public static synchronized DavShare share() {
    if (share == null) {
      share = new DavShare();
    }
    return share;
  }
}
