package dev.countersign.it.swift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Http;
import dev.countersign.it.support.RawHttp;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class QuotaIT extends SwiftTest {
  private final String object = account.put("/c/o", "123456");

  @Test
  void aContainersBytesLimitPutsCopiesMovesAndChunkedBodies() {
    String elsewhere = account.put("/d/x", "12345");
    owner().header("X-Container-Meta-Quota-Bytes", "10").post(container).then().statusCode(204);

    owner().body("12345").put(object + "2").then().statusCode(413);
    for (String method : List.of("COPY", "MOVE")) {
      owner().header("Destination", "/c/x").request(method, elsewhere).then().statusCode(413);
    }
    try (RawHttp raw = cp.raw()) {
      raw.head("PUT " + object + "2", sessionHeader(), "Transfer-Encoding: chunked");
      assertThat(raw.send("3\r\n123\r\n2\r\n45\r\n0\r\n\r\n").read().status()).isEqualTo(413);
    }
    owner().body("1234").put(object + "2").then().statusCode(201);
    owner().header("Destination", "/c/renamed").request("MOVE", object).then().statusCode(201);
  }

  @Test
  void aContainersCountIsLimited() {
    owner().header("X-Container-Meta-Quota-Count", "two").post(container).then().statusCode(400);
    owner().header("X-Container-Meta-Quota-Count", "2").post(container);

    owner().put(object + "2").then().statusCode(201);
    owner().put(object + "3").then().statusCode(413);
  }

  @Test
  void onlyTheOperatorSetsAnAccountsQuota() {
    String admin = "/admin/accounts/" + account.name();
    Http.json(cp.asOperator(), Map.of("quota_bytes", 7)).put(admin).then().statusCode(200);

    owner().header("X-Account-Meta-Quota-Bytes", "99").post(path("")).then().statusCode(403);
    owner().header("X-Remove-Account-Meta-Quota-Bytes", "x").post(path("")).then().statusCode(403);
    owner().head(path("")).then().header("X-Account-Meta-Quota-Bytes", "7");
    owner().body("12").put(object + "2").then().statusCode(413);

    Http.json(cp.asOperator(), Map.of()).put(admin).then().statusCode(200);
    owner().body("12").put(object + "2").then().statusCode(201);
  }
}
