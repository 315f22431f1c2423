package dev.countersign.cp.door.webdav;

import static dev.countersign.cp.door.DoorFixtures.headers;
import static dev.countersign.cp.door.DoorFixtures.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DavHeadersTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "/dav/a/c/x%20y",
        "https://CP.example/dav/a/c/x%20y",
        "http://cp.example:80/dav/a/c/x%20y"
      })
  void aDestinationIsAPathOrAUrlAtThisHost(String url) {
    assertThat(of("Host: cp.example:8443", "Destination: " + url).destination())
        .isEqualTo(Name.parse("a/c/x y"));
  }

  @ParameterizedTest
  @CsvSource({
    "https://other.example/dav/a/c/o, 502",
    "https://cp.example@other.example/dav/a/c/o, 502",
    "/v1/a/c/o, 502",
    "c/o, 502",
    "/dav/a/c/../o, 400",
    "'', 400"
  })
  void anyOtherDestinationIsRefused(String url, String status) {
    assertThat(refusal(() -> of("Host: cp.example", "Destination: " + url).destination()))
        .startsWith(status);
  }

  @Test
  void theDepthIsInfiniteUnlessStated() {
    assertThat(of().depth("0", "infinity")).isEqualTo("infinity");
    assertThat(of("Depth: Infinity").depth("infinity")).isEqualTo("infinity");
    assertThat(of("Depth: 0").depth("0", "infinity")).isEqualTo("0");
    assertThat(refusal(() -> of("Depth: 1").depth("0", "infinity")))
        .isEqualTo("400 Depth must be 0 or infinity here");
  }

  @Test
  void overwritingIsAllowedUnlessForbidden() {
    assertThat(of().mayOverwrite()).isTrue();
    assertThat(of("Overwrite: f").mayOverwrite()).isFalse();
    assertThat(refusal(() -> of("Overwrite: no").mayOverwrite())).startsWith("400");
  }

  @ParameterizedTest
  @CsvSource({
    "Second-60, 60",
    "Second-0, 1",
    "Second-3601, 3600",
    "'Infinite, Second-5', 3600",
    "'', 3600"
  })
  void aLockLastsFromASecondToAnHour(String timeout, long seconds) {
    assertThat(of("Timeout: " + timeout).lockTimeout()).hasSeconds(seconds);
  }

  @Test
  void unlockingNeedsAToken() {
    assertThat(of("Lock-Token: <urn:x>").lockToken()).isEqualTo("urn:x");
    assertThat(refusal(() -> of().lockToken())).startsWith("400");
  }

  private static DavHeaders of(String... lines) {
    return new DavHeaders(headers(lines));
  }
}
