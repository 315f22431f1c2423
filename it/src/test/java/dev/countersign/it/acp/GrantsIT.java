package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.CP;
import static dev.countersign.it.acp.Calls.ask;
import static dev.countersign.it.acp.Calls.assertProblem;
import static dev.countersign.it.acp.Calls.everyoneAt;
import static dev.countersign.it.acp.Calls.levelOf;
import static dev.countersign.it.acp.Calls.putUser;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerificationException;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.protocol.Wire;
import io.restassured.response.Response;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GrantsIT {
  private static final Acp ACP = Acp.shared();
  private static final AcpUser ALICE = ACP.newUser();
  private static final AcpUser CONTROLLER = ACP.newUser("controllers");
  private static final AcpUser EVE = ACP.newUser("controllers");

  private final Policy policy =
      ACP.newPolicy(
          Map.of("users", List.of(EVE.name()), "deny", true),
          Map.of("groups", List.of("controllers"), "level", 2),
          ALICE.atLevel(1, 60));
  private final Challenge challenge = new Challenge(policy.uri(), Testbed.unique("token"));

  @Test
  void aGrantVerifiesWithThePublishedKey() throws VerificationException {
    List<VerifyingKey> published =
        JsonInput.parse(ACP.http().get(Wire.JWKS_PATH).asString())
            .required("keys")
            .list(1, 1, VerifyingKey::fromJwk);

    assertThat(ALICE.grant(challenge, CP).verify(published).m2())
        .isEqualTo(new M2(challenge.token(), 1, 60, policy.uri(), CP));
    assertThat(CONTROLLER.grant(challenge, CP).verify(published).m2())
        .isEqualTo(new M2(challenge.token(), 2, 300, policy.uri(), CP));
  }

  @Test
  void nothingInAGrantDependsOnWhoAsked() {
    policy.edit(everyoneAt(1));
    assertThat(ALICE.askForGrant(challenge, CP).then().statusCode(200).extract().asString())
        .isEqualTo(EVE.askForGrant(challenge, CP).asString());
  }

  @ParameterizedTest
  @EnumSource(Algorithm.class)
  void theCpsKeyIsCutDownToItsThumbprintMembers(Algorithm algorithm) {
    VerifyingKey cp = SigningKey.generate(algorithm).verifyingKey();
    Response answer =
        Http.json(ALICE.http(), Map.of("token", "t", "cp", cp.toPublishedJwk()))
            .post(policy.path() + "/grants");
    assertThat(Json.parse(answer.asString()).get("cp")).isEqualTo(cp.toJwk());
  }

  @Test
  void aDenialNoMatchAndNoPolicyLookTheSame() {
    Response denied = ask(EVE, policy);
    assertProblem(denied, 403, "denied");
    assertThat(
            List.of(
                ask(ACP.admin(), policy),
                ask(ALICE.http(), "/policies/" + "0".repeat(32)),
                ask(ALICE.http(), "/policies/%00")))
        .extracting(Response::asString)
        .containsOnly(denied.asString());
  }

  @Test
  void leavingAGroupCountsAtOnceInALiveSession() {
    AcpUser mover = ACP.newUser("controllers");
    assertThat(levelOf(mover, policy)).isEqualTo(2);
    putUser(ACP, mover.name(), Map.of("groups", List.of("sales"))).then().statusCode(200);
    ask(mover, policy).then().statusCode(403);
  }

  @Test
  void aGrantNeverPassesAsASession() {
    Grant grant = ALICE.grant(challenge, CP);
    String m2 = Base64Url.encode(grant.m2().canonical());
    String claims = ALICE.session().split("\\.", -1)[1];

    for (String payload : List.of("", m2, claims)) {
      String bearer = grant.signature().replace("..", "." + payload + ".");
      assertProblem(ACP.withSession(bearer).get("/sessions/self"), 401, "session");
    }
  }

  @Test
  void aSessionNeverPassesAsAGrant() {
    Cp cp = Cp.shared();
    Account account = cp.newAccount();
    String path = account.put("/reports/q1", "figures");
    account.guard("/reports", policy.allows("read", 1));
    Grant grant = cp.grant(ALICE, policy, "read", path);
    String detached = ALICE.session().replaceFirst("\\..*\\.", "..");

    for (String signature : List.of(ALICE.session(), detached)) {
      cp.withGrant(new Grant(grant.m2(), signature)).get(path).then().statusCode(403);
    }
    cp.withGrant(grant).get(path).then().statusCode(200);
  }
}
