package dev.countersign.cp.door;

import static dev.countersign.cp.door.DoorFixtures.content;
import static dev.countersign.cp.door.DoorFixtures.http;
import static dev.countersign.cp.door.DoorFixtures.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.ObjectInfo;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionsTest {
  private static final String THEN = "Thu, 31 Jan 2030 12:00:00 GMT";
  private static final String EARLIER = "Thu, 31 Jan 2030 11:59:59 GMT";

  private final Content content = content(Map.of());

  @ParameterizedTest
  @ValueSource(
      strings = {
        "If-None-Match: abc",
        "If-None-Match: x, \"abc\"",
        "If-None-Match: *",
        "If-Modified-Since: " + THEN
      })
  void aClientThatHasThisVersionIsToldSo(String header) {
    assertThat(of(header).notModified(content)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "If-None-Match: ab",
        "If-Match: \"abc\"",
        "If-Match: ",
        "If-Modified-Since: " + EARLIER,
        "If-Modified-Since: soon",
        "If-Unmodified-Since: " + THEN
      })
  void anyOtherGetsTheContent(String header) {
    assertThat(of(header).notModified(content)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"If-Match: x", "If-Unmodified-Since: " + EARLIER})
  void aPreconditionThatFailsIsRefused(String header) {
    assertThat(refusal(() -> of(header).notModified(content))).startsWith("412");
    assertThat(refusal(() -> of(header).requireUnchanged(content))).startsWith("412");
  }

  @Test
  void aDateDoesNotOverruleIfNoneMatch() {
    assertThat(of("If-None-Match: x", "If-Modified-Since: " + THEN).notModified(content)).isFalse();
  }

  @Test
  void onlySwiftLetsADateOverruleIfMatch() {
    Conditions both = of("If-Match: abc", "If-Unmodified-Since: " + EARLIER);

    assertThat(refusal(() -> both.notModified(content))).startsWith("412");
    assertThat(both.asInRfc9110().notModified(content)).isFalse();
  }

  @Test
  void onlySwiftRoundsAnObjectsTimeUp() {
    ObjectInfo stored = content.stored();
    ObjectInfo later =
        new ObjectInfo(
            stored.name(), "1", 10, "abc", stored.modified().plusMillis(1), stored.attributes());
    Content fresh = new Content(later, 10, "abc", false, content.source());
    Conditions since = of("If-Modified-Since: " + THEN);

    assertThat(since.notModified(fresh)).isFalse();
    assertThat(since.asInRfc9110().notModified(fresh)).isTrue();
  }

  @Test
  void aRangeCountsOnlyForTheVersionThatIfRangeNames() {
    assertThat(of("Range: r").range(content)).contains("r");
    assertThat(of("Range: r", "If-Range: \"abc\"").range(content)).contains("r");
    assertThat(of("Range: r", "If-Range: " + THEN).range(content)).contains("r");
    assertThat(of("Range: r", "If-Range: \"x\"").range(content)).isEmpty();
    assertThat(of("Range: r", "If-Range: " + EARLIER).range(content)).isEmpty();
  }

  private static Conditions of(String... headers) {
    return Conditions.of(http("GET", headers));
  }
}
