package dev.countersign.cli.check;

import java.util.Locale;
import java.util.Map;

/** The two services, and the settings that only one of them has. */
enum Service {
  CP("COUNTERSIGN_(OPERATOR_SECRET|DATA_DIR|STORE_[A-Z0-9]+_URL)(_FILE)?"),
  ACP("COUNTERSIGN_(SESSION_SECRET|LDAP_[A-Z0-9]+_URL|OIDC_[A-Z0-9]+_ISSUER)(_FILE)?");

  private final String ownSettings;

  Service(String ownSettings) {
    this.ownSettings = ownSettings;
  }

  String id() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isDescribedBy(Map<String, String> settings) {
    return settings.entrySet().stream()
        .anyMatch(
            setting -> setting.getKey().matches(ownSettings) && !setting.getValue().isEmpty());
  }
}
