package dev.countersign.it.swift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.hasSize;

import dev.countersign.it.support.Consumer;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BulkDeleteIT extends SwiftTest {
  @BeforeEach
  void putObjects() {
    List.of("/c/a%20b", "/c/b", "/d/x").forEach(name -> account.put(name, "x"));
  }

  @Test
  void eachNameIsReported() {
    bulk(owner(), "c\r\n/c/a%20b\n\nc/b\nc/b\nd\nc/%FF\n")
        .then()
        .body("'Number Deleted'", equalTo(3))
        .body("'Number Not Found'", equalTo(1))
        .body(
            "Errors",
            contains(List.of("c/%25FF", "412 Precondition Failed"), List.of("d", "409 Conflict")));
    assertThat(text("")).isEqualTo("d\n");
  }

  @Test
  void namesOutOfReachStayAndDoNotShowWhetherTheyExist() {
    bulk(Consumer.of(account, "/c", "delete").http(), "c/b\nd/x\nd/none\nc")
        .then()
        .body("'Number Deleted'", equalTo(1))
        .body("Errors*.get(1)", contains("403 Forbidden", "403 Forbidden", "403 Forbidden"));
    assertThat(text("/d/x")).isEqualTo("x");
  }

  @Test
  void aLackingTokenIsChallengedBeforeAnythingIsDeleted() {
    Consumer first = Consumer.of(account, "/c", "delete");
    Consumer second = Consumer.of(account, "/d", "delete");

    bulk(cp.http(), "c/b\nd/x").then().statusCode(401).body("challenges", hasSize(2));
    bulk(cp.http(), ("c/" + "n".repeat(200) + "\n").repeat(5000))
        .then()
        .statusCode(401)
        .body("challenges", hasSize(1));
    bulk(first.http(), "c/b\nd/x").then().statusCode(401).body("challenges", hasSize(1));
    bulk(first.http(second), "c/b\nd/x").then().body("'Number Deleted'", equalTo(2));
  }

  @Test
  void oneNameTooManyDeletesNothing() {
    bulk(owner(), "c/b\n".repeat(10_001)).then().statusCode(413);
    bulk(owner(), "c/b\n".repeat(10_000)).then().body("'Number Deleted'", equalTo(1));
  }

  private Response bulk(RequestSpecification request, String names) {
    return request.accept("application/json").body(names).post(path("?bulk-delete"));
  }
}
