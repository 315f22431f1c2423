package dev.countersign.acp.authn.local;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TotpTest {
  /** "12345678901234567890", the secret of RFC 6238 appendix B. */
  private static final String SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";

  @ParameterizedTest
  @CsvSource({"59,287082", "1111111109,081804", "1234567890,005924", "20000000000,353130"})
  void theRfcsCodesHoldForThreeStepsAndNoLonger(long second, String code) {
    assertThat(Totp.stepOf(SECRET, code, Instant.ofEpochSecond(second + 30))).hasValue(second / 30);
    assertThat(Totp.stepOf(SECRET, code, Instant.ofEpochSecond(second + 60))).isEmpty();
  }
}
