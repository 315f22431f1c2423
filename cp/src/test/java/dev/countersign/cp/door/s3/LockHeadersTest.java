package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.MultiMap;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LockHeadersTest {
  private static final String MODE = "x-amz-object-lock-mode: COMPLIANCE";
  private static final String UNTIL = "x-amz-object-lock-retain-until-date: 2031-01-31T00:00:00Z";
  private static final String HOLD = "x-amz-object-lock-legal-hold: ON";

  @Test
  void aProtectionIsDescribedAsItWasAskedFor() {
    MultiMap described = MultiMap.caseInsensitiveMultiMap();
    LockHeaders.describe(
        described, LockHeaders.protection(request("PUT a/c/o", MODE, UNTIL, HOLD)));
    assertThat(described.entries())
        .map(header -> header.getKey() + ": " + header.getValue())
        .containsExactly(MODE, UNTIL, HOLD);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        MODE,
        UNTIL,
        UNTIL + "|x-amz-object-lock-mode: compliance",
        MODE + "|x-amz-object-lock-retain-until-date: tomorrow",
        "x-amz-object-lock-legal-hold: yes"
      })
  void aProtectionThatIsUnclearIsRefused(String headers) {
    S3Request request = request("PUT a/c/o", headers.split("\\|", -1));
    assertThat(code(() -> LockHeaders.protection(request))).isEqualTo("InvalidArgument");
  }

  @Test
  void aBucketsLockIsTrueOrFalse() {
    String header = "x-amz-bucket-object-lock-enabled: ";
    assertThat(LockHeaders.locksNewBucket(request("PUT a/c", header + "True"))).isTrue();
    assertThat(code(() -> LockHeaders.locksNewBucket(request("PUT a/c", header + "yes"))))
        .isEqualTo("InvalidArgument");
  }

  @Test
  void aVersionIdMustFitInAHeader() {
    assertThat(request("GET a/c/o?versionId=" + "v".repeat(1024)).versionId()).isPresent();
    for (String id : List.of("", "a%0Ab", "v".repeat(1025))) {
      assertThat(code(request("GET a/c/o?versionId=" + id)::versionId))
          .isEqualTo("InvalidArgument");
    }
  }
}
