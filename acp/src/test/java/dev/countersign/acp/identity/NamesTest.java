package dev.countersign.acp.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.protocol.InvalidInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NamesTest {
  @ParameterizedTest
  @ValueSource(strings = {"alice", "Ann O'Neil", "a+b@example.org", "李雷", "...", "50%;off", "a\\b"})
  void realNamesStayAsTheyAre(String name) {
    assertThat(Names.user(name)).isEqualTo(name);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", " a", "a ", "a:b", "a\0", "a\nb", "a\u00a0b", "a\u200b", "\u202ea", "a\ud800"})
  void namesThatMisleadAreRefused(String name) {
    assertThatThrownBy(() -> Names.user(name)).hasMessageStartingWith("a user's name");
    assertThatThrownBy(() -> Names.group(name)).hasMessageStartingWith("a group's name");
  }

  @ParameterizedTest
  @ValueSource(strings = {".", "..", "eng/storage"})
  void onlyAUsersNameMustFitInOnePathSegment(String name) {
    assertThatThrownBy(() -> Names.user(name)).isInstanceOf(InvalidInputException.class);
    assertThat(Names.group(name)).isEqualTo(name);
  }

  @Test
  void lengthCountsCharactersRatherThanCodeUnits() {
    assertThat(Names.user("𝒜".repeat(128))).hasSize(256);
    assertThatThrownBy(() -> Names.user("a".repeat(129))).hasMessageContaining("1 to 128");
  }
}
