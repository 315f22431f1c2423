package dev.countersign.it.swift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.nullValue;

import dev.countersign.it.support.Consumer;
import io.restassured.response.Response;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeaturesIT extends SwiftTest {
  @Test
  void infoListsOnlyWhatIsBuilt() {
    assertThat(cp.http().get("/info").jsonPath().<String, Object>getMap(""))
        .containsOnlyKeys(
            "swift",
            "slo",
            "dlo",
            "bulk_delete",
            "account_quotas",
            "container_quotas",
            "object_versioning",
            "countersign");
    cp.http().get("/healthcheck").then().body(equalTo("OK"));
  }

  @ParameterizedTest
  @CsvSource({
    "/d,X-Container-Read,.r:*,bypass guards",
    "/d,X_Container_Write,*:*,bypass guards",
    "/d,X-Container-Meta-Temp-URL-Key,key,bypass guards",
    "/d,X-Versions-Location,old,versioning",
    "/d,X-Container-Sync-To,//realm/a/c,sync",
    "/c/o,X-Symlink-Target,d/o,symlinks",
    "/c/o?temp_url_sig=0,Accept,*/*,bypass guards",
    "/d?extract-archive=tar,Accept,*/*,archives"
  })
  void whatIsNotSupportedIsRefusedAndHasNoEffect(
      String target, String header, String value, String cause) {
    owner()
        .header(header, value)
        .put(path(target))
        .then()
        .statusCode(400)
        .body("detail", containsString(cause));
    owner()
        .head(path(""))
        .then()
        .header("X-Account-Container-Count", "1")
        .header("X-Account-Object-Count", "0");
  }

  @Test
  void everyAnswerHasItsOwnTransactionId() {
    assertThat(
            List.of(owner().head(container), cp.http().get(container), owner().get(path("/none"))))
        .map(answer -> answer.header("X-Trans-Id"))
        .doesNotHaveDuplicates()
        .allMatch(id -> id.matches("tx[0-9a-f]{21}-[0-9a-f]{10}"));
  }

  @Test
  void corsOpensAnswersToAnAllowedOriginButNoData() {
    String object = account.put("/c/o", "text");
    Consumer.of(account, "/c", "read");
    owner()
        .header("X-Container-Meta-Access-Control-Allow-Origin", "https://app.example")
        .post(container);

    preflight("https://app.example", object)
        .then()
        .statusCode(200)
        .header("Access-Control-Allow-Headers", "x-auth-token");
    preflight("https://other.example", object)
        .then()
        .statusCode(401)
        .header("Access-Control-Allow-Origin", nullValue());
    cp.http()
        .header("Origin", "https://app.example")
        .get(object)
        .then()
        .statusCode(401)
        .header("Access-Control-Allow-Origin", "https://app.example")
        .header("Access-Control-Expose-Headers", containsString("www-authenticate"));
    owner()
        .header("Origin", "https://other.example")
        .get(object)
        .then()
        .header("Access-Control-Allow-Origin", nullValue());
  }

  private Response preflight(String origin, String target) {
    return cp.http()
        .header("Origin", origin)
        .header("Access-Control-Request-Method", "GET")
        .header("Access-Control-Request-Headers", "x-auth-token")
        .options(target);
  }
}
