package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.ask;
import static dev.countersign.it.acp.Calls.assertProblem;
import static dev.countersign.it.acp.Calls.bearer;
import static dev.countersign.it.acp.Calls.levelOf;
import static dev.countersign.it.acp.Calls.putUser;
import static dev.countersign.it.acp.Calls.signInStatus;
import static dev.countersign.it.acp.Calls.userPath;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.Json;
import io.restassured.response.Response;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SessionsIT {
  private final Acp acp = Acp.shared();
  private final AcpUser user = acp.newUser("staff");

  @Test
  void aSessionShowsItsUserAsItIsNow() {
    Response signIn = user.withPassword().post("/sessions");
    assertThat(signIn.<Integer>path("expires_in")).isEqualTo(28800);
    assertThat(signIn.header("Cache-Control")).isEqualTo("no-store");
    putUser(acp, user.name(), Map.of("groups", List.of("board"), "roles", List.of("owner")));

    assertThat(acp.withSession(signIn.path("token")).get("/sessions/self").jsonPath().getMap("$"))
        .containsEntry("user", user.name())
        .containsEntry("groups", List.of("board"))
        .containsEntry("roles", List.of("owner"))
        .containsKey("expires_in");
  }

  @Test
  void signingOutEndsThatSessionAlone() {
    AcpUser elsewhere = new AcpUser(acp, user.name(), user.password());
    assertThat(status(elsewhere.session())).isEqualTo(200);
    user.http().delete("/sessions/self").then().statusCode(204);

    assertThat(status(user.session())).isEqualTo(401);
    assertThat(status(elsewhere.session())).isEqualTo(200);
  }

  @Test
  void aSessionCannotBegetOneThatSurvivesSigningOut() {
    String again = user.http().post("/sessions").then().statusCode(201).extract().path("token");
    assertThat(status(again)).isEqualTo(200);
    user.http().delete("/sessions/self").then().statusCode(204);
    assertThat(status(again)).isEqualTo(401);
  }

  @Test
  void disablingEndsSessionsForGood() {
    Policy policy = acp.newPolicy(user.atLevel(1));
    assertThat(levelOf(user, policy)).isEqualTo(1);

    putUser(acp, user.name(), Map.of("disabled", true)).then().statusCode(200);
    ask(user, policy).then().statusCode(401);
    assertThat(signInStatus(acp, user.name(), user.password())).isEqualTo(401);

    putUser(acp, user.name(), Map.of("disabled", false)).then().statusCode(200);
    ask(user, policy).then().statusCode(401);
    ask(user.withPassword(), policy.path()).then().statusCode(200);
  }

  @Test
  void changingOnesPasswordEndsSessionsAndTheOldPassword() {
    changePassword(user.name(), user.password()).then().statusCode(204);

    assertThat(status(user.session())).isEqualTo(401);
    assertThat(signInStatus(acp, user.name(), user.password())).isEqualTo(401);
    assertThat(signInStatus(acp, user.name(), "a new password")).isEqualTo(201);
  }

  @Test
  void anAdminsResetEndsSessions() {
    String session = user.session();
    putUser(acp, user.name(), Map.of("password", "a new password")).then().statusCode(200);
    assertThat(status(session)).isEqualTo(401);
  }

  @Test
  void aPasswordChangeBegunBeforeAResetCannotUndoIt() {
    String body =
        Json.object()
            .put("current_password", "set by the admin")
            .put("password", "a new password")
            .toString();
    try (RawHttp slow = acp.raw()) {
      String route = "PUT " + userPath(user.name()) + "/password";
      slow.head(route, bearer(user), "Content-Length: " + body.length(), "Expect: 100-continue");
      assertThat(slow.read().status()).isEqualTo(100);
      putUser(acp, user.name(), Map.of("password", "set by the admin")).then().statusCode(200);
      assertThat(slow.send(body).read().status()).isEqualTo(401);
    }
    assertThat(signInStatus(acp, user.name(), "set by the admin")).isEqualTo(201);
  }

  @Test
  void nobodyChangesAnothersPasswordAsItsOwn() {
    AcpUser other = acp.newUser();
    assertProblem(changePassword(other.name(), other.password()), 403, "one's own");
    assertThat(signInStatus(acp, other.name(), other.password())).isEqualTo(201);
  }

  private Response changePassword(String name, String current) {
    return Http.json(user.http(), Map.of("current_password", current, "password", "a new password"))
        .put(userPath(name) + "/password");
  }

  private int status(String session) {
    return acp.withSession(session).get("/sessions/self").statusCode();
  }
}
