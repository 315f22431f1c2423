package dev.countersign.it.cp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@FullSuite
class CpStartIT {
  @ParameterizedTest
  @CsvSource({
    "COUNTERSIGN_SIGNING_KEY,''",
    "COUNTERSIGN_SIGNING_KEY,not a key",
    "COUNTERSIGN_OPERATOR_SECRET,''",
    "COUNTERSIGN_OPERATOR_SECRET,short",
    "COUNTERSIGN_SEAL_SECRET,short",
    "COUNTERSIGN_DATA_DIR,''",
    "COUNTERSIGN_DB_PASSWORD,''",
    "COUNTERSIGN_TLS_CERT_FILE,''",
    "COUNTERSIGN_CHALLENGE_SECONDS,ten"
  })
  void aMissingOrWrongSettingStopsTheStartWithItsName(String setting, String value) {
    try (Cp cp = Cp.create().with(setting, value)) {
      Finished start = cp.failToStart();

      assertThat(start.code()).isEqualTo(78);
      assertThat(start.out()).startsWith("Cannot start: " + setting).hasLineCount(1);
    }
  }
}
