package dev.countersign.service.check;

import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.ServerSettings;
import java.util.List;

/** Shows the thumbprints that guards, pins and partners' rules must name. */
final class KeyChecks {
  private static final String SECOND_KEY = "COUNTERSIGN_SECOND_KEY";

  private KeyChecks() {}

  static void run(Environment env, Report report) {
    List<VerifyingKey> keys = ServerSettings.publicKeys(env);
    report.ok("signing key", "its thumbprint is " + keys.get(0).thumbprint());
    if (keys.size() > 1) {
      report.ok("second key", "its thumbprint is " + keys.get(1).thumbprint());
    } else if (env.optionalSecret(SECOND_KEY).isPresent()) {
      report.warn("second key", SECOND_KEY + " is the signing key again, so nothing is rotated");
    }
  }
}
