package dev.countersign.it.swift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;

import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.PercentCoding;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NamesIT extends SwiftTest {
  @Test
  void namesAreDecodedOnceAndSlashesAreKept() {
    List<String> all =
        List.of(
            "/a", "100%", "<&\">", "a", "a b", "a%20b", "a+b", "a/", "a//b", "a/b", "a;b", "a?b#c",
            "é");
    all.forEach(name -> account.put("/c/" + PercentCoding.encodePath(name), name));

    assertThat(names("")).isEqualTo(all);
    assertThat(owner().get(container + "?format=json").jsonPath().getList("name")).isEqualTo(all);
    assertThat(owner().get(container + "?format=xml").xmlPath().getList("container.object.name"))
        .isEqualTo(all);
    all.forEach(name -> assertThat(text("/c/" + PercentCoding.encodePath(name))).isEqualTo(name));
    assertThat(text("/c/a+b")).isEqualTo("a+b");
    assertThat(text("/c/a;b")).isEqualTo("a;b");
    assertThat(names("prefix=a;")).containsExactly("a;b");
    try (RawHttp raw = cp.raw()) {
      assertThat(raw.head("GET " + container + "/100%", sessionHeader()).read().body())
          .isEqualTo("100%");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"..", "%2e%2e", "x/../.."})
  void dotsNeverLeadIntoAnotherContainer(String dots) {
    account.put("/d/x", "secret");
    Consumer consumer = Consumer.of(account, "/c", "read write delete");
    String target = container + "/" + dots + "/d/x";

    consumer.http().get(target).then().statusCode(404);
    consumer.http().body("mine").put(target).then().statusCode(201);

    assertThat(text("/d/x")).isEqualTo("secret");
    assertThat(names("")).containsExactly(PercentCoding.decode(dots) + "/d/x");
    account.guard("/c/" + dots + "/d/x", consumer.policy().allows("read"));
    consumer.http().get(target).then().statusCode(403);
  }

  @Test
  void dotsNeverLeadToAnotherRoute() {
    cp.asOperator().get(container + "/../../../admin/accounts").then().statusCode(401);
    owner().get("/x/.." + container).then().statusCode(404);
  }

  @ParameterizedTest
  @CsvSource({
    "/c/%FF,412",
    "/c/a%00,412",
    "/c/a%01,400",
    "/c/a%0A,400",
    "/c/%EF%BF%BF,400",
    "/%1B,400",
    "//o,412",
    "/c/%ED%A0%80,412"
  })
  void aNameThatAListingCouldNotShowIsRefused(String name, int status) {
    owner()
        .body("x")
        .put(path(name))
        .then()
        .statusCode(status)
        .body("detail", containsString("name"));
    assertThat(names("")).isEmpty();
  }

  @Test
  void namesMayFillTheirLimitsButNotPassThem() {
    String longest = "/" + "%C3%A9".repeat(128) + "/" + "%F4%8F%BF%BF".repeat(256);
    account.put(longest, "x");

    assertThat(text("/" + "%C3%A9".repeat(128)).strip()).hasSize(512);
    owner().body("x").put(path(longest + "x")).then().statusCode(400);
    owner().put(path("/" + "x".repeat(257))).then().statusCode(400);
  }
}
