package dev.countersign.cli.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.client.Location;
import dev.countersign.protocol.Operation;
import java.net.URI;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RemotesTest {
  @ParameterizedTest
  @CsvSource({
    "a/c/f/o,             a/c/f/o",
    "a/c/f/o a/c/f/o,     a/c/f/o",
    "a/c/f/o a/c/f/o2,    a/c/f/",
    "a/c/f/g/ a/c/f/,     a/c/f/",
    "a/c/f/ a/c/f/g/o,    a/c/f/",
    "a/c/f/ a/c/ff/,      a/c",
    "a/c/f a/c/f/,        a/c",
    "a/c//x a/c/y,        a/c",
    "a/c/f/ a/d/f/ a/c/g, a"
  })
  void severalNamesAreNarrowedToWhatHoldsThemAll(String names, String path) {
    assertThat(pathAround(names)).isEqualTo(path);
  }

  @Test
  void noPathHoldsTwoAccounts() {
    assertThatThrownBy(() -> pathAround("a/c b/c")).hasMessageContaining("several accounts");
  }

  private static String pathAround(String names) {
    URI cp = URI.create("https://cp.example");
    Remotes remotes =
        new Remotes(Stream.of(names.split(" ", -1)).map(name -> Location.of(cp, name)).toList());
    return remotes.narrowing(Set.of(Operation.READ)).path().orElseThrow().path();
  }
}
