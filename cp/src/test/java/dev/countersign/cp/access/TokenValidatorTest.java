package dev.countersign.cp.access;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import dev.countersign.cp.access.TokenValidator.Match;
import dev.countersign.cp.testing.TestClock;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.http.GrantFields;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The paper's three steps, and its three attacks. */
class TokenValidatorTest {
  private static final String TOKEN = "token";
  private static final String POLICY = "https://acp.example/p";
  private static final String OTHER_POLICY = "https://acp.example/q";
  private static final long CP_USER = 7;
  private static final SigningKey ACP = SigningKey.generate(Algorithm.EDDSA);
  private static final SigningKey STRANGER = SigningKey.generate(Algorithm.EDDSA);
  private static final VerifyingKey CP = SigningKey.generate(Algorithm.EDDSA).verifyingKey();
  private static final VerifyingKey NEXT_CP = SigningKey.generate(Algorithm.EDDSA).verifyingKey();

  private final TestClock clock = new TestClock();
  private final MemoryTokens table = new MemoryTokens();
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final TokenValidator validator =
      new TokenValidator(
          table, clock, List.of(CP, NEXT_CP), Duration.ofHours(1), new AccessMetrics(meters));
  private final Token pending =
      new Token(
          Secrets.sha256(TOKEN),
          POLICY,
          CP_USER,
          clock.instant().plusSeconds(10),
          new Token.Pending(List.of(ACP.verifyingKey())));

  TokenValidatorTest() {
    await(table.add(List.of(pending)));
  }

  @Test
  void aTokenIsFoundUntilTheInstantOfItsExpiry() {
    clock.set(pending.expiresAt().minusNanos(1));
    assertThat(find(CP_USER)).contains(pending);

    clock.set(pending.expiresAt());
    assertThat(find(CP_USER)).isEmpty();
    assertThat(authenticate(grant(1, 60))).isEmpty();
  }

  @Test
  void attackC_aTokenIsValidOnlyForItsOwnCpUser() {
    assertThat(find(CP_USER + 1)).isEmpty();
    assertThat(await(validator.authenticate(TOKEN, Token.NO_CP_USER, grant(1, 60)))).isEmpty();
    assertThat(find(CP_USER)).contains(pending);
  }

  @Test
  void aGrantSetsTheLevelTheSignerAndTheExpiry() {
    Token.State granted =
        new Token.Authenticated(
            3, ACP.verifyingKey().thumbprint(), clock.instant().plusSeconds(60));
    Token expected =
        new Token(pending.hash(), POLICY, CP_USER, clock.instant().plusSeconds(60), granted);

    assertThat(authenticate(grant(3, 60))).contains(expected);
    assertThat(find(CP_USER)).contains(expected);
    assertThat(meters.counter("countersign.grants").count()).isOne();
  }

  @Test
  void aLifetimeIsCutToTheCpsLongest() {
    assertThat(authenticate(grant(1, 3601)).map(Token::expiresAt))
        .contains(clock.instant().plusSeconds(3600));
  }

  @Test
  void aGrantMayNameEitherKeyOfACpThatIsChangingItsKey() {
    assertThat(authenticate(signed(new M2(TOKEN, 1, 60, POLICY, NEXT_CP), ACP)).map(Token::level))
        .contains(1);
  }

  @Test
  void aSecondGrantChangesNothing() {
    Optional<Token> first = authenticate(grant(1, 60));

    assertThat(authenticate(grant(9, 600))).isPresent().isEqualTo(first);
  }

  static Stream<Named<GrantFields>> forgeries() {
    String signature = grant(1, 60).signature();
    return Stream.of(
        named("attack A: another policy", signed(new M2(TOKEN, 1, 60, OTHER_POLICY, CP), ACP)),
        named(
            "attack B: another CP",
            signed(new M2(TOKEN, 1, 60, POLICY, STRANGER.verifyingKey()), ACP)),
        named("another token", signed(new M2("other", 1, 60, POLICY, CP), ACP)),
        named("another signer", signed(new M2(TOKEN, 1, 60, POLICY, CP), STRANGER)),
        named("a higher level", new GrantFields(2, 60, signature)),
        named("a longer lifetime", new GrantFields(1, 61, signature)));
  }

  @ParameterizedTest
  @MethodSource("forgeries")
  void aForgedGrantIsRefusedAndLeavesTheTokenPending(GrantFields forgery) {
    assertFails(Forbidden.class, () -> validator.authenticate(TOKEN, CP_USER, forgery));

    assertThat(find(CP_USER)).contains(pending);
    assertThat(meters.counter("countersign.denials", "reason", "bad_grant").count()).isOne();
  }

  @Test
  void aTokenMatchesARuleByItsPolicyItsSignerAndItsLevel() {
    Token token = authenticate(grant(1, 60)).orElseThrow();

    assertThat(match(token, POLICY, ACP, 1)).isEqualTo(Match.FULL);
    assertThat(match(token, POLICY, ACP, 0)).isEqualTo(Match.POLICY_ONLY);
    assertThat(match(token, OTHER_POLICY, ACP, 1)).isEqualTo(Match.NONE);
    assertThat(match(token, POLICY, STRANGER, 1)).isEqualTo(Match.NONE);
    assertThat(match(pending, POLICY, ACP, 0)).isEqualTo(Match.NONE);
  }

  private Optional<Token> find(long cpUser) {
    return await(validator.findUnexpired(pending.hash(), cpUser));
  }

  private Optional<Token> authenticate(GrantFields grant) {
    return await(validator.authenticate(TOKEN, CP_USER, grant));
  }

  private static Match match(Token token, String policy, SigningKey listed, int level) {
    GuardRule rule =
        new GuardRule(
            policy, List.of(listed.verifyingKey()), Map.of(Operation.READ, Set.of(level)));
    return TokenValidator.match(token, rule, Operation.READ);
  }

  private static GrantFields grant(int level, int lifetime) {
    return signed(new M2(TOKEN, level, lifetime, POLICY, CP), ACP);
  }

  private static GrantFields signed(M2 m2, SigningKey signer) {
    return new GrantFields(m2.level(), m2.lifetime(), m2.signWith(signer).signature());
  }
}
