package dev.countersign.it.cp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.protocol.Json;
import io.restassured.specification.RequestSpecification;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Walks the routes in the CP's own OpenAPI description. */
class DescribedRoutesIT {
  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();

  @TestFactory
  Stream<DynamicTest> everyDescribedRouteExistsAndRefusesTheWrongCaller() {
    List<DynamicTest> tests = new ArrayList<>();
    JsonNode paths =
        Json.parse(cp.http().accept("application/json").get("/openapi").asByteArray()).get("paths");
    for (Map.Entry<String, JsonNode> path : paths.properties()) {
      String target =
          path.getKey().replace("{account}", account.name()).replaceAll("\\{\\w+}", "owner");
      for (Map.Entry<String, JsonNode> operation : path.getValue().properties()) {
        if (operation.getValue().has("operationId")) {
          String method = operation.getKey().toUpperCase(Locale.ROOT);
          JsonNode security = operation.getValue().get("security");
          tests.add(
              dynamicTest(method + " " + path.getKey(), () -> check(method, target, security)));
        }
      }
    }
    assertThat(tests).hasSizeGreaterThan(15);
    return tests.stream();
  }

  private void check(String method, String target, JsonNode security) {
    int anonymous = cp.http().request(method, target).statusCode();
    if (security.isEmpty() || security.get(0).isEmpty()) {
      assertThat(anonymous).isIn(200, 400);
      return;
    }
    RequestSpecification wrongRole =
        security.get(0).has("operator")
            ? account.asOwner().header("Authorization", "Bearer " + account.owner().session())
            : cp.asOperator();
    assertThat(List.of(anonymous, wrongRole.request(method, target).statusCode()))
        .containsOnly(401);
  }
}
