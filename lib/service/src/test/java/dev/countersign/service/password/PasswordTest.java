package dev.countersign.service.password;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.service.problem.Refusal.Throttled;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PasswordTest {
  private long nanos;
  private final SignInThrottle throttle = new SignInThrottle(() -> nanos);

  @Test
  void aHashMatchesItsPasswordHoweverAccentsAreComposed() {
    String hash = Argon2id.hash("caf\u00e9 au lait");

    assertThat(Argon2id.matches("cafe\u0301 au lait", hash)).isTrue();
    assertThat(Argon2id.matches("cafe au lait", hash)).isFalse();
    assertThat(Argon2id.hash("caf\u00e9 au lait")).isNotEqualTo(hash);
  }

  @Test
  void anUnknownNameIsCheckedAtTheCostOfARealOne() {
    String cost = "$argon2id$v=19$m=19456,t=2,p=1$";

    assertThat(List.of(Argon2id.DECOY, Argon2id.hash("password")))
        .allMatch(hash -> hash.startsWith(cost));
    assertThat(Argon2id.matches("", Argon2id.DECOY)).isFalse();
  }

  @Test
  void failuresThrottleOnlyTheirOwnAddressAndOnlyForAWhile() {
    IntStream.range(0, SignInThrottle.FAILURES_PER_NAME)
        .forEach(i -> throttle.attempt("stranger", "alice", () -> false));

    assertThatThrownBy(() -> throttle.attempt("stranger", "alice", () -> true))
        .isInstanceOf(Throttled.class);
    assertThat(throttle.attempt("home", "alice", () -> true)).isTrue();
    assertThat(throttle.attempt("stranger", "bob", () -> true)).isTrue();
    nanos += Duration.ofSeconds(6).toNanos();
    assertThat(throttle.attempt("stranger", "alice", () -> true)).isTrue();
  }

  @Test
  void oneAddressCannotTryAGuessOnEveryName() {
    IntStream.range(0, SignInThrottle.FAILURES_PER_ADDRESS)
        .forEach(i -> throttle.attempt("stranger", "user" + i, () -> false));

    assertThatThrownBy(() -> throttle.refuseIfSpent("stranger", "another"))
        .isInstanceOf(Throttled.class);
  }
}
