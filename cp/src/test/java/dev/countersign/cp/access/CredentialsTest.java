package dev.countersign.cp.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.protocol.Wire;
import io.vertx.core.MultiMap;
import org.junit.jupiter.api.Test;

class CredentialsTest {
  @Test
  void aListHoldsTokensAndASessionInAnyOrder() {
    Credentials credentials = parse(Wire.TOKEN_HEADER, "one, AUTH_tk1,,two ,AUTH_tk1");

    assertThat(credentials.tokens()).containsExactly("one", "two");
    assertThat(credentials.session()).contains("AUTH_tk1");
  }

  @Test
  void swiftsOlderHeaderIsReadToo() {
    assertThat(parse("X-Storage-Token", "one").tokens()).containsExactly("one");
  }

  @Test
  void twoSessionsAreRefused() {
    assertThatThrownBy(() -> parse(Wire.TOKEN_HEADER, "AUTH_tk1,AUTH_tk2"))
        .hasMessageContaining("at most one CP user's session");
  }

  @Test
  void aSessionCountsTowardsTheLimitOfTokens() {
    String most = "token,".repeat(Wire.MAX_TOKENS_PER_REQUEST);

    assertThat(parse(Wire.TOKEN_HEADER, most).tokens()).hasSize(Wire.MAX_TOKENS_PER_REQUEST);
    assertThatThrownBy(() -> parse(Wire.TOKEN_HEADER, most + "AUTH_tk1"))
        .hasMessageContaining("at most " + Wire.MAX_TOKENS_PER_REQUEST);
  }

  private static Credentials parse(String header, String value) {
    return Credentials.parse("here", MultiMap.caseInsensitiveMultiMap().add(header, value));
  }
}
