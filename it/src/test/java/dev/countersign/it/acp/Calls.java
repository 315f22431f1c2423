package dev.countersign.it.acp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.VerifyingKey;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** Requests and checks that the ACP's tests share. */
final class Calls {
  static final VerifyingKey CP = SigningKey.generate(Algorithm.EDDSA).verifyingKey();

  private static final AtomicInteger ADDRESSES = new AtomicInteger();

  private Calls() {}

  static Map<String, Object> everyoneAt(int level) {
    return Map.of("everyone", true, "level", level);
  }

  static Response putUser(Acp acp, String name, Object body) {
    return Http.json(acp.admin().http(), body).put(userPath(name));
  }

  static String userPath(String name) {
    return "/users/" + PercentCoding.encode(name);
  }

  /** Message 3, for a token that no CP made; the ACP cannot tell. */
  static Response ask(AcpUser user, Policy policy) {
    return ask(user.http(), policy.path());
  }

  static Response ask(RequestSpecification request, String policyPath) {
    return Http.json(request, new GrantRequest(Testbed.unique("token"), CP).toJson())
        .post(policyPath + "/grants");
  }

  static int levelOf(AcpUser user, Policy policy) {
    return ask(user, policy).then().statusCode(200).extract().path("level");
  }

  /** An address whose failed sign-ins hold up no other test. */
  static String freshAddress() {
    return "127.0.9." + ADDRESSES.incrementAndGet();
  }

  static RawHttp.Answer signInFrom(Acp acp, String address, String name, String password) {
    try (RawHttp connection = RawHttp.connect(acp.url(), address)) {
      return connection.head("POST /sessions", basic(name, password)).read();
    }
  }

  static int signInStatus(Acp acp, String name, String password) {
    return signInFrom(acp, freshAddress(), name, password).status();
  }

  static String basic(String name, String password) {
    return "Authorization: Basic "
        + Base64.getEncoder().encodeToString((name + ":" + password).getBytes(UTF_8));
  }

  static String bearer(AcpUser user) {
    return "Authorization: Bearer " + user.session();
  }

  static void assertProblem(Response answer, int status, String cause) {
    assertThat(answer.statusCode()).as(answer.asString()).isEqualTo(status);
    assertThat(answer.contentType()).isEqualTo("application/problem+json");
    assertThat(answer.<String>path("detail")).contains(cause);
  }

  /** Follows {@code next} to the end of a list, and returns one member of each entry. */
  static List<String> listAll(AcpUser user, String noun, String member, int limit) {
    List<String> found = new ArrayList<>();
    for (String marker = ""; marker != null; ) {
      String query = "?limit=" + limit + "&marker=" + PercentCoding.encode(marker);
      Response page = user.http().get("/" + noun + query);
      List<String> entries =
          page.then()
              .statusCode(200)
              .extract()
              .path(noun.replace("audit", "events") + "." + member);
      marker = page.path("next");
      assertThat(entries).hasSizeBetween(marker == null ? 0 : limit, limit);
      found.addAll(entries);
    }
    return found;
  }
}
