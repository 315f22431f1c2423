package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stub;
import dev.countersign.it.support.Stub.Answer;
import io.restassured.response.Response;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults of a Swift, or of a proxy before it, which the real one does not show on request. */
@FullSuite
class ImitatedSwiftIT {
  private static final Stub STUB = new Stub();
  private static Cp cp;
  private static Account account;

  @BeforeAll
  static void start() {
    cp =
        Cp.create()
            .with(
                new Backend("swift:" + STUB.url() + "/auth", "user", "backend-key")
                    .settings("A", "faulty"))
            .start();
    account = cp.newAccount("faulty");
  }

  @AfterAll
  static void stop() {
    cp.close();
    STUB.close();
  }

  @Test
  void anObjectOfNoStatedLengthIsNotEmpty() {
    swift(request -> Answer.of(200, "x", "Etag: " + md5("x")));
    get("/c/o").then().statusCode(502);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "{}",
        "<html/>",
        "[{\"name\":\"a\",\"bytes\":1},",
        "[{\"name\":\"a\"}]",
        "[{\"bytes\":1}]",
        "[{\"name\":\"a\",\"bytes\":1,\"last_modified\":\"then\"}]"
      })
  void aFaultyListingLooksNeitherEmptyNorComplete(String body) {
    swift(request -> Answer.of(200, body));
    get("/c").then().statusCode(502);
    get("").then().statusCode(502);
  }

  @Test
  void pagesThatAreShortenedSilentlyAreFollowedToTheEnd() {
    swift(
        request ->
            request.target().contains("marker=d")
                ? page()
                : request.target().contains("marker=b") ? page("c", "d") : page("a", "b"));
    assertThat(get("/c").asString().lines()).containsExactly("a", "b", "c", "d");
  }

  @Test
  void aListingThatGoesRoundFails() {
    swift(request -> page("a", "b"));
    get("/c").then().statusCode(502);
  }

  private static Answer page(String... names) {
    return Answer.of(
        200,
        Stream.of(names)
            .map(name -> "{\"name\":\"" + name + "\",\"bytes\":1}")
            .collect(Collectors.joining(",", "[", "]")));
  }

  private static Response get(String within) {
    return account.asOwner().get(account.path(within + "?format=plain"));
  }

  private static void swift(Function<Stub.Seen, Answer> script) {
    STUB.answer(
        request ->
            request.target().equals("/auth")
                ? Answer.of(
                    200, "", "X-Auth-Token: session", "X-Storage-Url: " + STUB.url() + "/v1/AUTH_p")
                : script.apply(request));
  }
}
