package dev.countersign.it.stores;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Stores;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** Real stores behind an {@link Interceptor} each, and one CP for all tests that use them. */
enum Intercepted {
  SWIFT,
  S3,
  WEBDAV;

  private static final Map<Intercepted, Interceptor> PROXIES = new EnumMap<>(Intercepted.class);
  private static final Map<Intercepted, Account> PATIENT = new EnumMap<>(Intercepted.class);
  private static final Map<Intercepted, Account> IMPATIENT = new EnumMap<>(Intercepted.class);
  private static Cp cp;

  Interceptor proxy() {
    cp();
    return PROXIES.get(this);
  }

  Account account() {
    return PATIENT.computeIfAbsent(this, store -> cp().newAccount(lowerName()));
  }

  /** An account on the same store, which may be silent for two seconds only. */
  Account impatientAccount() {
    return IMPATIENT.computeIfAbsent(this, store -> cp().newAccount("impatient" + lowerName()));
  }

  static void mendAll() {
    PROXIES.values().forEach(Interceptor::mend);
  }

  static synchronized Cp cp() {
    if (cp == null) {
      Map<Intercepted, Backend> real =
          Map.of(SWIFT, Backend.swift(), S3, Backend.s3(), WEBDAV, Stores.share().backend());
      Cp made = Cp.create().without("COUNTERSIGN_DATA_DIR").with("COUNTERSIGN_SWEEP_SECONDS", 1);
      for (Intercepted store : values()) {
        PROXIES.put(store, new Interceptor(real.get(store)));
        Backend backend = PROXIES.get(store).backend();
        made.with(backend.settings(store.name(), store.lowerName()))
            .with(backend.settings("QUICK" + store, "impatient" + store.lowerName()))
            .with("COUNTERSIGN_STORE_QUICK" + store + "_TIMEOUT_SECONDS", 2)
            .with("COUNTERSIGN_STORE_" + store + "_NAMES", "exact")
            .with("COUNTERSIGN_STORE_QUICK" + store + "_NAMES", "exact");
      }
      cp = made.start();
    }
    return cp;
  }

  private String lowerName() {
    return name().toLowerCase(Locale.ROOT);
  }
}
