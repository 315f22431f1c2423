package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.ask;
import static dev.countersign.it.acp.Calls.assertProblem;
import static dev.countersign.it.acp.Calls.everyoneAt;
import static dev.countersign.it.acp.Calls.levelOf;
import static dev.countersign.it.acp.Calls.listAll;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PoliciesIT {
  private static final Acp ACP = Acp.shared();
  private static final AcpUser OWNER = ACP.newOwner();

  private final Policy policy = OWNER.newPolicy(everyoneAt(1));

  @Test
  void theUriIsRandomAndNeverComesFromTheHostHeader() {
    RequestSpecification request = OWNER.http().header("Host", "elsewhere.example");
    Response created = Http.json(request, "{\"name\": \"pay\", \"rules\": []}").post("/policies");

    assertThat(created.<String>path("uri"))
        .matches(Pattern.quote(ACP.url()) + "/policies/[0-9a-f]{32}")
        .isEqualTo(created.header("Location"))
        .isNotEqualTo(policy.uri());
    assertThat(created.jsonPath().getMap("$"))
        .containsEntry("owner", OWNER.name())
        .containsEntry("name", "pay");
  }

  @Test
  void whatGetGaveCanBeEditedAndSentBackAndCountsAtOnce() {
    assertThat(levelOf(OWNER, policy)).isEqualTo(1);
    Response before = OWNER.http().get(policy.path());
    String edited = before.asString().replace("\"level\":1", "\"level\":2");

    Response after = Http.json(ifMatch(before.header("ETag")), edited).put(policy.path());

    assertThat(after.asString()).isEqualTo(edited);
    assertThat(after.header("ETag")).isEqualTo(etag()).isNotEqualTo(before.header("ETag"));
    assertThat(levelOf(OWNER, policy)).isEqualTo(2);
  }

  @Test
  void aStaleEditOrDeleteChangesNothing() {
    String stale = etag();
    policy.edit(everyoneAt(2));

    assertProblem(setLevel(ifMatch(stale), 3), 412, "If-Match");
    assertProblem(ifMatch(stale).delete(policy.path()), 412, "If-Match");
    assertThat(levelOf(OWNER, policy)).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"* | 200", "\"x\", TAG | 200", "W/TAG | 412", "\"x\" | 412", "'' | 412"})
  void ifMatchComparesStrongly(String header, int status) {
    setLevel(ifMatch(header.replace("TAG", etag())), 2).then().statusCode(status);
  }

  @Test
  void ofEditsFromOneVersionExactlyOneWins() {
    String etag = etag();
    List<Integer> statuses =
        Race.toWrite(ACP, "policies", 8, level -> setLevel(ifMatch(etag), level).statusCode());

    assertThat(statuses).containsOnly(200, 412).containsOnlyOnce(200);
    assertThat(levelOf(OWNER, policy)).isEqualTo(statuses.indexOf(200));
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET", "PUT", "DELETE"})
  void toAnotherOwnerAPolicyLooksLikeNone(String method) {
    AcpUser rival = ACP.newOwner();
    Function<String, Response> call =
        path -> Http.json(rival.http(), "not JSON").header("If-Match", "x").request(method, path);

    Response answer = call.apply(policy.path());

    assertProblem(answer, 404, "no policy");
    assertThat(answer.asString()).isEqualTo(call.apply("/policies/" + "0".repeat(32)).asString());
    assertThat(levelOf(OWNER, policy)).isEqualTo(1);
  }

  @Test
  void anAdminsEditKeepsTheOwner() {
    assertThat(setLevel(ACP.admin().http(), 9).<String>path("owner")).isEqualTo(OWNER.name());
    assertThat(OWNER.http().get(policy.path()).<Integer>path("rules[0].level")).isEqualTo(9);
  }

  @Test
  void anOwnerListsItsOwnAndAnAdminListsAll() {
    AcpUser other = ACP.newOwner();
    List<String> own = Stream.generate(() -> other.newPolicy().uri()).limit(4).sorted().toList();

    assertThat(listAll(other, "policies", "uri", 2)).isEqualTo(own);
    assertThat(listAll(ACP.admin(), "policies", "uri", 50)).containsAll(own).contains(policy.uri());
  }

  @Test
  void aDeletedPolicyGivesNoGrantAndCannotBePutBack() {
    assertThat(levelOf(OWNER, policy)).isEqualTo(1);
    ifMatch(etag()).delete(policy.path()).then().statusCode(204);

    ask(OWNER, policy).then().statusCode(403);
    setLevel(OWNER.http(), 1).then().statusCode(404);
  }

  @Test
  void aPolicyMayNameAHundredThousandUsers() {
    Stream<String> staff =
        IntStream.range(0, 100_000)
            .mapToObj("given.family-name-%06d@subsidiary.example"::formatted);
    policy.edit(
        Map.of("users", Stream.concat(staff, Stream.of(OWNER.name())).toList(), "level", 4));

    assertThat(levelOf(OWNER, policy)).isEqualTo(4);
    ask(ACP.admin(), policy).then().statusCode(403);
    // Other tests dump this database.
    OWNER.http().delete(policy.path()).then().statusCode(204);
  }

  private String etag() {
    return OWNER.http().get(policy.path()).header("ETag");
  }

  private static RequestSpecification ifMatch(String etag) {
    return OWNER.http().header("If-Match", etag);
  }

  private Response setLevel(RequestSpecification request, int level) {
    return Http.json(request, Map.of("rules", List.of(everyoneAt(level)))).put(policy.path());
  }
}
