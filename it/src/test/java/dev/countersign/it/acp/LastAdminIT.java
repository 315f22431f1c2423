package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.assertProblem;
import static dev.countersign.it.acp.Calls.putUser;
import static dev.countersign.it.acp.Calls.userPath;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Testbed;
import io.restassured.response.Response;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@FullSuite
class LastAdminIT {
  private static final Map<String, Object> ADMIN = Map.of("roles", List.of("admin"));

  private static Acp acp;

  /** The only admin who can sign in. */
  private static AcpUser last;

  enum Removal {
    DELETE,
    DEMOTE,
    DISABLE;

    Response ofItself(AcpUser admin) {
      String path = userPath(admin.name());
      return switch (this) {
        case DELETE -> admin.http().delete(path);
        case DEMOTE -> Http.json(admin.http(), Map.of("roles", List.of("owner"))).put(path);
        case DISABLE -> Http.json(admin.http(), Map.of("disabled", true)).put(path);
      };
    }
  }

  @BeforeAll
  static void startWithTwoAdminsWhoCannotSignIn() {
    acp = Acp.create().start();
    last = acp.admin();
    putUser(acp, "no-password", ADMIN).then().statusCode(201);
    acp.newUser(Map.of("roles", List.of("admin"), "disabled", true));
  }

  @AfterAll
  static void stop() {
    acp.close();
  }

  @ParameterizedTest
  @EnumSource(Removal.class)
  void theLastAdminStays(Removal removal) {
    assertProblem(removal.ofItself(last), 409, "last admin");
    last.http().get("/users").then().statusCode(200);
  }

  @ParameterizedTest
  @EnumSource(Removal.class)
  void ofAdminsWhoAllLeaveAtOnceOneStays(Removal removal) {
    List<AcpUser> admins = List.of(last, anotherAdmin(), anotherAdmin(), anotherAdmin());
    admins.forEach(AcpUser::session);

    List<Integer> statuses =
        Race.toWrite(
            acp, "users", admins.size(), i -> removal.ofItself(admins.get(i)).statusCode());

    assertThat(statuses).isSubsetOf(200, 204, 409).containsOnlyOnce(409);
    last = admins.get(statuses.indexOf(409));
    last.http().get("/users").then().statusCode(200);
  }

  private static AcpUser anotherAdmin() {
    AcpUser admin = new AcpUser(acp, Testbed.unique("admin"), Testbed.unique("password"));
    Http.json(last.http(), Map.of("roles", List.of("admin"), "password", admin.password()))
        .put(userPath(admin.name()))
        .then()
        .statusCode(201);
    return admin;
  }
}
