package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.xml.Element;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeleteConditionsTest {
  private static final Precondition ALL_THREE =
      new Precondition(
          Set.of("abc"),
          Set.of(),
          OptionalLong.of(7),
          Optional.of(Instant.parse("2031-01-02T03:04:05Z")),
          Optional.empty());

  @Test
  void headersAndElementsSayTheSame() {
    S3Request request =
        request(
            "DELETE a/c/o",
            "If-Match: \"abc\"",
            "x-amz-if-match-size: 7",
            "x-amz-if-match-last-modified-time: Thu, 02 Jan 2031 03:04:05 GMT");
    assertThat(DeleteConditions.of(request)).isEqualTo(ALL_THREE);
    for (String time : List.of("Thu, 02 Jan 2031 03:04:05 GMT", "2031-01-02T03:04:05.000Z")) {
      assertThat(
              inBatch(
                  "<ETag>abc</ETag><Size>7</Size><LastModifiedTime>"
                      + time
                      + "</LastModifiedTime>"))
          .isEqualTo(ALL_THREE);
    }
  }

  @Test
  void anEmptyEtagIsStillACondition() {
    assertThat(inBatch("<Key>k</Key>")).isEqualTo(Precondition.NONE);
    assertThat(inBatch("<ETag/>").match()).containsExactly("");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"<Size>-1</Size>", "<Size/>", "<LastModifiedTime>noon</LastModifiedTime>"})
  void whatCannotBeReadIsRefused(String element) {
    assertThat(code(() -> inBatch(element))).isEqualTo("InvalidArgument");
  }

  private static Precondition inBatch(String elements) {
    return DeleteConditions.of(
        Element.parse(("<Object>" + elements + "</Object>").getBytes(UTF_8)));
  }
}
