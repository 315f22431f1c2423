package dev.countersign.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.protocol.InvalidInputException;
import java.net.URI;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocationTest {
  private static final URI CP = URI.create("https://cp.example");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a+b", "a b", "a%20b", "100%", "a;b", "a/", "a//b", "../x", "/x", "?#", "é😀", "a\nb"
      })
  void survivesItsOwnUrl(String name) {
    Location location = new Location(CP, "acc ount", "c%2F", name);
    assertThat(Location.parse(location.toString())).isEqualTo(location);
    assertThat(Location.of(CP, location.path())).isEqualTo(location);
  }

  @Test
  void readsAUrlThatWasTypedWithoutEscapes() {
    assertThat(Location.parse("https://CP.example:443/v1/a/c/my café 100%.txt"))
        .isEqualTo(new Location(CP, "a", "c", "my café 100%.txt"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://cp.example/a/c",
        "ftp://cp.example/v1/a",
        "https://cp.example/v1/",
        "https://cp.example/v1/a//o",
        "https://user:secret@cp.example/v1/a",
        "https://cp.example/v1/a/c?prefix=x",
        "https://cp.example/v1/a/c/%FF",
        "https://cp.example/v1/a/c/%00",
        "https://cp.example:70000/v1/a"
      })
  void refusesWhatNamesNothing(String url) {
    assertThatThrownBy(() -> Location.parse(url))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageNotContaining("secret");
  }
}
