package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Testbed;
import io.restassured.response.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Mistyped policies, through the API and the command. */
class CliPolicySlipsIT extends CommandTest {
  private static final Map<String, Object> EVERYONE = Map.of("everyone", true, "level", 1);

  private final String mallory = user(Testbed.unique("mallory"));
  private final String mistyped = mallory.toUpperCase(Locale.ROOT);

  @Test
  void aNearMissInADenyRuleIsRefusedUnlessTheOwnerInsists() {
    AcpUser owner = acp.newOwner();
    List<Object> rules = List.of(denying("users", mistyped), EVERYONE);
    Response refusal = Http.json(owner.http(), Map.of("rules", rules)).post("/policies");
    assertThat(refusal.statusCode()).isEqualTo(400);
    assertThat(refusal.<String>path("detail"))
        .contains("rules[0].users", "did you mean \"" + mallory + "\"?", "as_written");
    assertThat(owner.http().get("/policies").<List<?>>path("policies")).isEmpty();
    assertThat(run("audit --event policy.check --user " + owner.name()).succeeded())
        .contains("denied", mallory);

    Policy policy = owner.newPolicy(denying("users", mallory), EVERYONE);
    Http.json(owner.http(), Map.of("rules", rules)).put(policy.path()).then().statusCode(400);
    Response insisted =
        Http.json(owner.http(), Map.of("rules", rules, "as_written", List.of(mistyped)))
            .put(policy.path());
    assertThat(insisted.statusCode()).isEqualTo(200);
    assertThat(insisted.asString()).doesNotContain("warnings");
  }

  @Test
  void theCommandRefusesMistypedFiles() throws IOException {
    String bob = user(Testbed.unique("bob"));
    for (String file : List.of("deny-case", "deny-comma", "date-only")) {
      write(
          file + ".yaml",
          Files.readString(
                  Testbed.home().resolve("it/src/test/resources/policies/" + file + ".yaml"))
              .replace("mallory", mallory)
              .replace("Mallory", mistyped)
              .replace("bob", bob));
    }
    assertThat(refused(2, "policy create deny-case.yaml")).contains("\"" + mallory + "\"?");
    assertThat(refused(2, "policy apply deny-comma.yaml"))
        .contains("\"%s\" and \"%s\"".formatted(mallory, bob));
    assertThat(refused(2, "policy create date-only.yaml"))
        .contains("timestamp('2099-01-31T00:00:00Z')");
  }

  @Test
  void aNameThatMatchesNobodyDrawsAWarning() throws IOException {
    String nobody = Testbed.unique("nobody");
    Response saved =
        Http.json(acp.admin().http(), Map.of("rules", List.of(denying("groups", nobody))))
            .post("/policies");
    assertThat(saved.statusCode()).isEqualTo(201);
    assertThat(saved.<String>path("warnings[0].detail")).contains("rules[0].groups", nobody);
    Http.json(acp.admin().http(), saved.asString())
        .put(saved.<String>path("uri"))
        .then()
        .statusCode(200);

    write("p.yaml", "name: %1$s\nrules:\n- {users: [%1$s], level: 1}\n".formatted(nobody));
    for (String line :
        List.of("create p.yaml", "apply p.yaml", "update " + saved.path("uri") + " p.yaml")) {
      Finished done = run("policy " + line);
      assertThat(done.code()).as(done.err()).isZero();
      assertThat(done.err()).contains("Warning", "no user is named \"" + nobody + "\"");
    }
  }

  @Test
  void aStoredPolicyThatBecomesSuspectGoesOnDecidingAndIsListedForItsOwnerAlone() {
    AcpUser owner = acp.newOwner();
    String later = Testbed.unique("later");
    Policy suspect = owner.newPolicy(denying("users", later.toUpperCase(Locale.ROOT)), EVERYONE);
    Policy sound = owner.newPolicy(denying("users", mallory), EVERYONE);
    user(later);

    login(owner);
    Finished check = run("policy check");
    assertThat(check.code()).as(check.err()).isEqualTo(2);
    assertThat(check.out())
        .contains(suspect.uri(), "\"" + later + "\"?")
        .doesNotContain(sound.uri());
    assertThat(run("policy check " + sound.uri()).succeeded()).isEmpty();
    run("policy test " + suspect.uri() + " --user " + alice.name()).succeeded();
    assertThat(refused(2, "policy rollback " + suspect.uri() + " 1")).contains("did you mean");

    AcpUser other = acp.newOwner();
    assertThat(other.http().get("/policy-warnings").<List<?>>path("policies")).isEmpty();
    other.http().get(suspect.path() + "/warnings").then().statusCode(404);
    alice.http().get("/policy-warnings").then().statusCode(403);
  }

  /** With no password, which would be slow to hash. */
  private String user(String name) {
    Http.json(acp.admin().http(), Map.of()).put("/users/" + name).then().statusCode(201);
    return name;
  }

  private static Map<String, Object> denying(String member, String name) {
    return Map.of(member, List.of(name), "deny", true);
  }
}
