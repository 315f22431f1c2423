package dev.countersign.it.names;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.DavServer;
import dev.countersign.it.support.DavShare;
import dev.countersign.it.support.Needs;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.opentest4j.TestAbortedException;

/** One CP with an account on each real store that is at hand. */
public final class NamedStores {
  public enum Kind {
    SWIFT(Backend::swift),
    SWIFT_S3(Backend::s3),
    MINIO(Backend::minio),
    SEAWEEDFS(Backend::seaweedfs),
    APACHE(() -> new DavShare(DavServer.apache()).backend()),
    RCLONE(() -> new DavShare().backend()),
    BLIND(() -> blind().backend()),
    BLIND_BEHIND_RCLONE(() -> Shares.cachingBefore(Shares.caseBlind(), "rclone").backend()),
    BLIND_BEHIND_CURRENT_RCLONE(
        () ->
            Shares.cachingBefore(Shares.caseBlind(), Needs.variable("CONDA_PROGRAMS") + "/rclone")
                .backend()),
    BLIND_READ_ONLY(() -> readOnly().backend());

    @SuppressWarnings("ImmutableEnumChecker")
    private final Supplier<Backend> backend;

    Kind(Supplier<Backend> backend) {
      this.backend = backend;
    }

    String account() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private static final Map<Kind, Account> ACCOUNTS = new EnumMap<>(Kind.class);
  private static final Map<Kind, TestAbortedException> MISSING = new EnumMap<>(Kind.class);
  private static DavShare blind;
  private static DavShare readOnly;
  private static Cp cp;

  private NamedStores() {}

  public static synchronized Account account(Kind kind) {
    if (cp == null) {
      cp = configured();
    }
    if (MISSING.containsKey(kind)) {
      throw MISSING.get(kind);
    }
    return ACCOUNTS.computeIfAbsent(kind, any -> cp.start().newAccount(kind.account()));
  }

  static synchronized DavShare blind() {
    if (blind == null) {
      blind = Shares.caseBlind();
    }
    return blind;
  }

  static synchronized DavShare readOnly() {
    if (readOnly == null) {
      readOnly = Shares.caseBlind("--read-only");
    }
    return readOnly;
  }

  private static Cp configured() {
    Cp fresh = Cp.create().with("COUNTERSIGN_SWEEP_SECONDS", 1);
    for (Kind kind : Kind.values()) {
      try {
        fresh.with(kind.backend.get().settings(kind.name().replace("_", ""), kind.account()));
      } catch (TestAbortedException missing) {
        MISSING.put(kind, missing);
      }
    }
    return fresh;
  }
}
