package dev.countersign.cp.key;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.service.check.CheckedDatabase;
import dev.countersign.service.check.Report;
import java.util.List;

/** The part of the {@code check} command that finds keys which these settings could not open. */
public final class AccessKeyCheck {
  private static final String SUBJECT = "access keys";

  private AccessKeyCheck() {}

  public static void run(CpSettings settings, CheckedDatabase database, Report report) {
    if (!database.column("select to_regclass('access_keys') is not null").contains("t")) {
      return;
    }
    KeySeals seals = new KeySeals(settings);
    for (String row :
        database.column(
            "select count(*) || ' ' || sealed_by from access_keys group by sealed_by")) {
      List<String> fields = List.of(row.split(" "));
      String keys = "the stored keys (" + fields.get(0) + ")";
      if (!seals.fingerprints().contains(fields.get(1))) {
        report.fail(
            SUBJECT,
            keys + " were made under another seal secret; set that one here, or delete them",
            "COUNTERSIGN_SECOND_SEAL_SECRET");
      } else if (seals.secondFingerprint().filter(fields.get(1)::equals).isPresent()) {
        report.ok(SUBJECT, keys + " still need the second seal secret");
      } else {
        report.ok(SUBJECT, keys + " open with the seal secret");
      }
    }
  }
}
