package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.bearer;
import static dev.countersign.it.acp.Calls.freshAddress;
import static dev.countersign.it.acp.Calls.putUser;
import static dev.countersign.it.acp.Calls.signInFrom;
import static dev.countersign.it.acp.Calls.signInStatus;
import static dev.countersign.it.acp.Calls.userPath;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.RawHttp;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class SignInThrottleIT {
  private static final int FREE_GUESSES = 10;

  private final Acp acp = Acp.shared();
  private final AcpUser user = acp.newUser();
  private final String stranger = freshAddress();

  @Test
  void aGuesserIsThrottledWhileTheUserStillSignsIn() {
    RawHttp.Answer refusal = guessUntilThrottled(() -> guess(user.name()), 401);

    assertThat(Integer.parseInt(refusal.header("Retry-After"))).isBetween(1, 6);
    assertThat(signInStatus(acp, user.name(), user.password())).isEqualTo(201);
  }

  @Test
  void anUnknownNameIsThrottledAlike() {
    assertThat(guessUntilThrottled(() -> guess("nobody"), 401).body()).contains("failed sign-ins");
  }

  @Test
  void aSessionIsNoWayToGuessItsPassword() {
    guessUntilThrottled(this::guessThroughPasswordChange, 403);
    assertThat(signInStatus(acp, user.name(), user.password())).isEqualTo(201);
  }

  @Test
  void noAnswerShowsWhetherANameExists() {
    RawHttp.Answer wrongPassword = guess(user.name());
    putUser(acp, user.name(), Map.of("disabled", true)).then().statusCode(200);

    assertThat(wrongPassword.status()).isEqualTo(401);
    assertThat(
            List.of(
                guess("nobody"),
                guess("no\0name"),
                signInFrom(acp, stranger, user.name(), user.password())))
        .allSatisfy(
            answer ->
                assertThat(answer)
                    .usingRecursiveComparison()
                    .ignoringFields("headers.x-request-id")
                    .isEqualTo(wrongPassword));
  }

  /** A slow machine earns a further guess every 6 s, so the count has no exact upper end. */
  private static RawHttp.Answer guessUntilThrottled(Supplier<RawHttp.Answer> guess, int wrong) {
    for (int made = 0; made < 3 * FREE_GUESSES; made++) {
      RawHttp.Answer answer = guess.get();
      if (answer.status() != wrong) {
        assertThat(answer.status()).isEqualTo(429);
        assertThat(made).isGreaterThanOrEqualTo(FREE_GUESSES);
        return answer;
      }
    }
    throw new AssertionError("guessing was never throttled");
  }

  private RawHttp.Answer guess(String name) {
    return signInFrom(acp, stranger, name, "a wrong guess");
  }

  private RawHttp.Answer guessThroughPasswordChange() {
    String body = "{\"current_password\": \"a wrong guess\", \"password\": \"the thief's own\"}";
    String route = "PUT " + userPath(user.name()) + "/password";
    try (RawHttp thief = RawHttp.connect(acp.url(), stranger)) {
      return thief.head(route, bearer(user), "Content-Length: " + body.length()).send(body).read();
    }
  }
}
