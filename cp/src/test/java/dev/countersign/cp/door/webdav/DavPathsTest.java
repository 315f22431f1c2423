package dev.countersign.cp.door.webdav;

import static dev.countersign.cp.door.DoorFixtures.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DavPathsTest {
  @Test
  void aPathIsDecodedOnce() {
    Name name = DavPaths.parse("/dav/a/c/%C3%A9+%2541/");

    assertThat(name).isEqualTo(new Name("a", "c", "é+%41/"));
    assertThat(DavPaths.href(name)).isEqualTo("/dav/a/c/%C3%A9%2B%2541/");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/dav/a/c//o",
        "/dav/a/c/./o",
        "/dav/a/c/..",
        "/dav/a/c/%2e%2E/o",
        "/dav/a/c/%2Fo",
        "/dav/a/c/o#part"
      })
  void aPathThatAClientWouldTidyIsRefused(String path) {
    assertThat(refusal(() -> DavPaths.parse(path))).startsWith("400 a WebDAV path");
  }

  @ParameterizedTest
  @CsvSource({"a/c/.hidden, true", "a/c/..., true", "a/c/x//y, false", "a/c/x/../, false"})
  void aListingShowsOnlyNamesThatAPathCanReach(String name, boolean shown) {
    assertThat(DavPaths.canShow(Name.parse(name))).isEqualTo(shown);
  }
}
