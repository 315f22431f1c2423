package dev.countersign.it.swift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.nullValue;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import org.junit.jupiter.api.Test;

class CopyMoveIT extends SwiftTest {
  private final String source = account.put("/c/source", "content");

  @Test
  void aCopyKeepsMetadataUnlessToldOtherwise() {
    owner().header("X-Object-Meta-A", "1").contentType("text/csv").post(source);

    to(owner().header("X-Object-Meta-B", "2"), "COPY", "/c/a%20b")
        .then()
        .statusCode(201)
        .header("X-Copied-From", "c/source");
    owner()
        .header("X-Copy-From", "c/source")
        .header("X-Fresh-Metadata", "true")
        .header("Range", "bytes=0-2")
        .put(path("/c/fresh"))
        .then()
        .statusCode(201);

    owner()
        .get(path("/c/a%20b"))
        .then()
        .header("X-Object-Meta-A", "1")
        .header("X-Object-Meta-B", "2")
        .contentType("text/csv")
        .body(equalTo("content"));
    owner()
        .get(path("/c/fresh"))
        .then()
        .header("X-Object-Meta-A", nullValue())
        .body(equalTo("con"));
  }

  @Test
  void bothEndsOfACopyPassTheGuards() {
    account.container("d");
    Consumer reader = Consumer.of(account, "/c", "read");
    to(reader.http(), "COPY", "/d/x").then().statusCode(403);
    Consumer writer = Consumer.of(account, "/d", "write");

    to(reader.http(), "COPY", "/d/x")
        .then()
        .statusCode(401)
        .body("challenges.policy", contains(writer.policy().uri()));
    writer.http().header("X-Copy-From", "/c/source").put(path("/d/x")).then().statusCode(401);
    to(reader.http(writer), "MOVE", "/d/x").then().statusCode(403);
    to(reader.http(writer), "COPY", "/d/x").then().statusCode(201);
    assertThat(text("/d/x")).isEqualTo("content");
  }

  @Test
  void anOwnerCopiesToAnotherAccountOnlyAsItsConsumer() {
    Account other = cp.newAccount();
    String target = other.container("in") + "/x";
    to(owner().header("Destination-Account", other.name()), "COPY", "/in/x").then().statusCode(403);
    other
        .asOwner()
        .header("X-Copy-From", "/c/source")
        .header("X-Copy-From-Account", account.name())
        .put(target)
        .then()
        .statusCode(403);

    Consumer writer = Consumer.of(other, "/in", "write");
    String token =
        cp.token(writer.user(), writer.policy(), "write", target, account.owner().session());
    to(
            cp.withTokens(token, account.owner().session())
                .header("Destination-Account", other.name()),
            "COPY",
            "/in/x")
        .then()
        .statusCode(201);

    other.asOwner().get(target).then().body(equalTo("content"));
  }

  @Test
  void aConsumerMovesWithReadWriteAndDelete() {
    account.put("/c/target", "old");
    to(Consumer.of(account, "/c", "read write delete").http(), "MOVE", "/c/target")
        .then()
        .statusCode(201);

    assertThat(names("")).containsExactly("target");
    assertThat(text("/c/target")).isEqualTo("content");
  }

  @Test
  void aMoveOntoItselfOrIntoNowhereLosesNothing() {
    Consumer reader = Consumer.of(account, "/c/source", "read");

    to(owner(), "MOVE", "/c/source").then().statusCode(201);
    to(owner(), "MOVE", "/missing/x").then().statusCode(404);
    to(owner(), "MOVE", "/c").then().statusCode(412);
    to(owner(), "MOVE", "/c/folder/").then().statusCode(409);

    reader.http().get(source).then().body(equalTo("content"));
    owner().get(account.guardPath("?list")).then().body("guards.path", contains("/c/source"));
  }

  @Test
  void anObjectsOwnGuardMovesOnlyWithItsOwner() {
    Consumer consumer = Consumer.of(account, "/c", "read write delete").also("/c/source", "read");

    to(consumer.http(), "MOVE", "/c/target").then().statusCode(409);
    to(owner(), "MOVE", "/c/target").then().statusCode(201);

    owner().get(account.guardPath("?list")).then().body("guards.path", contains("/c", "/c/target"));
  }

  private Response to(RequestSpecification request, String method, String destination) {
    return request.header("Destination", destination).request(method, source);
  }
}
