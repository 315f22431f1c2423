package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.content;
import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.ByteRange;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CopySourceTest {
  private final Content content = content(Map.of());

  @ParameterizedTest
  @ValueSource(
      strings = {"b/dir/%C3%A9%3F", "/b/dir%2F%C3%A9%3F", "b/dir/%C3%A9%3F?versionId=null"})
  void theSourceLiesInTheRequestsAccount(String source) {
    assertThat(CopySource.of(request("PUT a/c/o", "x-amz-copy-source: " + source)).name())
        .isEqualTo(Name.parse("a/b/dir/é?"));
  }

  @Test
  void aPlusIsASpace() {
    assertThat(CopySource.of(request("PUT a/c/o", "x-amz-copy-source: b/x+y%2Bz")).name())
        .isEqualTo(Name.parse("a/b/x y+z"));
  }

  @ParameterizedTest
  @CsvSource({
    "b, InvalidArgument",
    "/b/, InvalidArgument",
    "//k, InvalidArgument",
    "b/k?versionId=, InvalidArgument",
    "b/k?version=2, InvalidArgument"
  })
  void aSourceThatIsNoPlainObjectIsRefused(String source, String expected) {
    assertThat(code(() -> CopySource.of(request("PUT a/c/o", "x-amz-copy-source: " + source))))
        .isEqualTo(expected);
  }

  @Test
  void aPartIsARangeOrTheWhole() {
    assertThat(with("range: bytes=2-9").range(content)).isEqualTo(new ByteRange(2, 8));
    assertThat(with("range: ").range(content)).isEqualTo(ByteRange.all(10));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"bytes=2-10", "bytes=2-", "bytes=-2", "bytes=3-2", "2-3", "bytes=0-1,3-4"})
  void aRangeNeedsBothEndsWithinTheSource(String range) {
    assertThat(code(() -> with("range: " + range).range(content))).isEqualTo("InvalidArgument");
  }

  @Test
  void theSourceMustMeetItsConditions() {
    assertThat(with("if-match: \"abc\"").checked(content)).isSameAs(content);
    assertThat(code(() -> with("if-match: \"x\"").checked(content)))
        .isEqualTo("PreconditionFailed");
    assertThat(code(() -> with("if-none-match: \"abc\"").checked(content)))
        .isEqualTo("PreconditionFailed");
  }

  private static CopySource with(String header) {
    return CopySource.of(
        request("PUT a/c/o", "x-amz-copy-source: b/k", "x-amz-copy-source-" + header));
  }
}
