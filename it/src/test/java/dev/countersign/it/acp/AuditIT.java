package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.CP;
import static dev.countersign.it.acp.Calls.ask;
import static dev.countersign.it.acp.Calls.assertProblem;
import static dev.countersign.it.acp.Calls.everyoneAt;
import static dev.countersign.it.acp.Calls.levelOf;
import static dev.countersign.it.acp.Calls.listAll;
import static dev.countersign.it.acp.Calls.putUser;
import static dev.countersign.it.acp.Calls.signInStatus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.PercentCoding;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

@FullSuite
class AuditIT {
  private final Acp acp = Acp.shared();

  @Test
  void anOwnerSeesEveryDecisionAndChangeOfItsOwnPoliciesAndNoOthers() {
    AcpUser owner = acp.newOwner();
    AcpUser user = acp.newUser();
    Policy policy = owner.newPolicy(user.atLevel(3));
    levelOf(user, acp.newPolicy(everyoneAt(1)));
    levelOf(user, policy);
    policy.edit();
    ask(user, policy).then().statusCode(403);
    owner.http().delete(policy.path()).then().statusCode(204);

    assertThat(listAll(owner, "audit", "event", 2))
        .containsExactly("policy.delete", "grant", "policy.update", "grant", "policy.create");
    assertThat(
            owner
                .http()
                .get("/audit?event=grant&outcome=allowed")
                .<Map<String, Object>>path("events[0]"))
        .containsAllEntriesOf(
            Map.of(
                "user",
                user.name(),
                "policy",
                policy.uri(),
                "revision",
                1,
                "level",
                3,
                "cp",
                CP.thumbprint(),
                "method",
                "password",
                "address",
                "127.0.0.1"));
    assertThat(owner.http().get("/audit?outcome=denied").<List<Integer>>path("events.revision"))
        .containsExactly(2);
    assertThat(owner.http().get("/audit?until=2001-01-01").<List<Object>>path("events")).isEmpty();
    assertProblem(owner.http().get("/audit?polcy=x"), 400, "no filter polcy");
  }

  @Test
  void signInsAreRecordedButNoSecretIsAndAnExportHoldsNoFormula() {
    String name = "=" + Testbed.unique("sum");
    String slip = Testbed.unique("password-as-name");
    putUser(acp, name, Map.of("password", "the right one")).then().statusCode(201);
    signInStatus(acp, name, "the wrong one");
    signInStatus(acp, slip, "x");
    signInStatus(acp, name, "the right one");

    assertThat(
            acp.admin()
                .http()
                .get("/audit?format=csv&user=" + PercentCoding.encode(name))
                .asString()
                .lines())
        .satisfiesExactly(
            heading -> assertThat(heading).startsWith("id,time,event"),
            second -> assertThat(second).contains("sign_in,allowed,'" + name),
            first -> assertThat(first).contains("sign_in,denied,'" + name));
    assertThat(acp.database().dump()).doesNotContain(slip, "the wrong one", "the right one");
  }

  @Test
  void withoutItsRecordNothingIsGrantedOrChangedAndOldRecordsGo() {
    try (Acp own = Acp.create().with("COUNTERSIGN_AUDIT_DAYS", 2).start()) {
      Policy policy = own.newPolicy(everyoneAt(1));
      own.database().run("alter table audit add constraint broken check (false) not valid");
      assertThat(ask(own.admin(), policy).then().statusCode(500).extract().asString())
          .doesNotContain("signature");
      own.admin().http().delete(policy.path()).then().statusCode(500);
      own.database().run("alter table audit drop constraint broken");
      assertThat(levelOf(own.admin(), policy)).isEqualTo(1);

      own.database()
          .run("update audit set happened_at = now() - interval '3 days' where event <> 'grant'");
      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> own.database().run("select event from audit").equals(List.of("grant")));
    }
  }
}
