package dev.countersign.it.protocol;

import static dev.countersign.it.protocol.Outcomes.challenged;
import static dev.countersign.it.protocol.Outcomes.denied;
import static dev.countersign.it.protocol.Outcomes.served;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import io.restassured.response.Response;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a CP answers to each kind of token and grant. */
class Message5IT {
  private final Scene scene = Scene.shared();
  private final Cp cp = scene.cp();
  private final Policy policy = scene.policy();
  private final TokenTable table = new TokenTable(cp);

  @Test
  void anUnknownTokenGetsAFreshChallengeEvenWithARealGrant() {
    String invented = Secrets.random(32);
    Grant grant = scene.user().grant(new Challenge(policy.uri(), invented), cp.key());

    assertFreshChallenge(scene.read(invented), invented);
    assertFreshChallenge(scene.read(grant), invented);
  }

  @Test
  void aTokenThatIsNotYetAuthenticatedGetsAFreshChallengeAndStaysUsable() {
    Grant grant = scene.grant();

    assertFreshChallenge(scene.read(grant.m2().token()), grant.m2().token());
    served(scene.read(grant));
  }

  @Test
  void aTokenForAnotherPolicyGetsAFreshChallenge() {
    String token = Scene.shared().token();

    assertFreshChallenge(scene.read(token), token);
  }

  @Test
  void aTokenCountsOnlyWhileTheGuardListsItsKey() {
    String token = scene.token();
    VerifyingKey next = SigningKey.generate(Algorithm.EDDSA).verifyingKey();
    Map<Operation, Set<Integer>> table = policy.allows("read", 1).allow();

    scene.account().guard("/docs", new GuardRule(policy.uri(), List.of(next), table));
    assertFreshChallenge(scene.read(token), token);

    List<VerifyingKey> both = List.of(next, policy.acp().key());
    scene.account().guard("/docs", new GuardRule(policy.uri(), both, table));
    served(scene.read(token));
  }

  @Test
  void aBadSignatureOrAChangedFieldIsDeniedAndLeavesTheRowUnchanged() {
    scene.account().guard("/docs", policy.allows("read", 1, 2));
    Grant grant = scene.grant();
    String token = grant.m2().token();
    String row = table.row(token).orElseThrow();
    String header = grant.signature().substring(0, grant.signature().indexOf('.'));
    String unsigned =
        Base64Url.encode(
            new String(Base64Url.decode(header), UTF_8).replace("EdDSA", "none").getBytes(UTF_8));
    Stream<String> badSignatures =
        Stream.of(
            header + ".." + Base64Url.encode(new byte[64]),
            unsigned + "..",
            scene.grant().signature(),
            grant.m2().signWith(SigningKey.generate(Algorithm.EDDSA)).signature(),
            scene.user().session(),
            "no signature at all");

    badSignatures.forEach(signature -> denied(scene.read(new Grant(grant.m2(), signature))));
    denied(readWith(grant, "Countersign-Level", "2"));
    denied(readWith(grant, "Countersign-Lifetime", "301"));

    assertThat(table.row(token)).hasValue(row);
    served(scene.read(grant));
    assertThat(table.row(token).orElseThrow()).isNotEqualTo(row);
  }

  @ParameterizedTest
  @CsvSource({
    "Countersign-Level, 256",
    "Countersign-Level, -1",
    "Countersign-Level, one",
    "Countersign-Lifetime, 0",
    "Countersign-Lifetime, 99999999999999999999"
  })
  void aMalformedGrantHeaderIsRefusedByName(String header, String value) {
    Grant grant = scene.grant();

    Response answer = readWith(grant, header, value);

    assertThat(answer.statusCode()).isIn(400, 403);
    assertThat(answer.<String>path("detail")).contains(header);
    served(scene.read(grant));
  }

  @Test
  void aLevelOutsideTheAccessTableIsDeniedButTheTokenStaysAuthenticated() {
    // Levels have no order: neither a lower nor a higher one stands in for level 1.
    scene.account().guard("/docs", policy.allows("read", 0, 2));
    Grant grant = scene.grant();

    denied(scene.read(grant));
    denied(scene.read(grant.m2().token()));

    scene.account().guard("/docs", policy.allows("read", 1));
    served(scene.read(grant.m2().token()));
  }

  @Test
  void whereNoGuardAdmitsConsumersThereIsNoChallenge() {
    String token = scene.token();
    String billed = scene.account().newBilledUser().session();
    String otherOwner = cp.newAccount().owner().session();
    String unguarded = scene.account().put("/private/file", Scene.CONTENT);
    scene.account().guard("/docs/file", policy.allows("read"));

    for (String path : List.of(unguarded, scene.file())) {
      challenged(cp.http().get(path));
      challenged(cp.withTokens(Secrets.random(32)).get(path));
      Stream.of(token, billed, otherOwner).forEach(held -> denied(cp.withTokens(held).get(path)));
      served(scene.account().asOwner().get(path));
    }
  }

  @Test
  void aDeniedPartOutweighsAPartThatLacksAToken() {
    Policy other = scene.otherPolicy(1);
    scene.account().container("out");
    scene.account().guard("/out", other.allows("write", 1));
    String token = scene.token();
    Supplier<Response> copy =
        () -> cp.withTokens(token).header("Destination", "/out/copy").request("COPY", scene.file());
    challenged(copy.get(), other);

    scene.account().guard("/docs", policy.allows("read", 2));

    denied(copy.get());
  }

  @Test
  void message5SentAgainChangesNeitherLevelNorExpiry() {
    Challenge challenge = scene.challenge();
    Grant first = scene.user().grant(challenge, cp.key());
    policy.edit(scene.user().atLevel(2, 3600));
    Grant better = scene.user().grant(challenge, cp.key());
    served(scene.read(first));
    String row = table.row(challenge.token()).orElseThrow();

    served(scene.read(first));
    served(scene.read(better));

    assertThat(table.row(challenge.token())).hasValue(row);
    Response state = scene.describe(challenge.token());
    assertThat(state.<Integer>path("level")).isEqualTo(1);
    assertThat(state.<Integer>path("expires_in")).isLessThanOrEqualTo(300);
  }

  @Test
  void aLifetimeAboveTheMaximumIsCutToADay() {
    policy.edit(scene.user().atLevel(1, 3 * 86_400));
    Grant grant = scene.grant();
    assertThat(grant.m2().lifetime()).isEqualTo(3 * 86_400);

    served(scene.read(grant));

    assertThat(scene.describe(grant.m2().token()).<Integer>path("expires_in"))
        .isBetween(86_200, 86_400);
  }

  private Response readWith(Grant grant, String header, String value) {
    Map<String, String> headers = new HashMap<>(grant.toHeaders());
    headers.put(header, value);
    return cp.withTokens(grant.m2().token()).headers(headers).get(scene.file());
  }

  private void assertFreshChallenge(Response answer, String oldToken) {
    assertThat(challenged(answer, policy).get(0).token()).isNotEqualTo(oldToken);
  }
}
