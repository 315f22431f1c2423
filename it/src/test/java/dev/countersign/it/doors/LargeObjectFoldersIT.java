package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import io.restassured.response.Response;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A copy or a move of a folder leaves each large object in it readable, or changes nothing. */
class LargeObjectFoldersIT {
  private final Account account = Cp.shared().newAccount();

  @ParameterizedTest
  @ValueSource(strings = {"static", "dynamic"})
  void aFolderThatHoldsTheSegmentsTooIsCopiedButNotMoved(String kind) {
    putLarge(kind, "/c/d/large", "/c/d/parts/1");
    account.put("/c/d/a", "plain");
    account.put("/c/e/kept", "kept");
    String before = listing();

    assertThat(dav("MOVE", "/c/d/", "/c/e/").then().statusCode(409).extract().asString())
        .contains("d/large", "copy the folder");
    dav("MOVE", "/c/", "/other/").then().statusCode(409);
    assertThat(listing()).isEqualTo(before);

    dav("COPY", "/c/d/", "/c/copy/").then().statusCode(201);
    account.asOwner().delete("/dav/" + account.name() + "/c/d/").then().statusCode(204);
    assertThat(text("/c/copy/large")).isEqualTo("joined");
  }

  @ParameterizedTest
  @ValueSource(strings = {"static", "dynamic"})
  void aFolderMovesAnywhereButOverTheSegments(String kind) {
    putLarge(kind, "/c/d/large", "/c/parts/1");

    dav("MOVE", "/c/d/", "/c/parts/").then().statusCode(409);
    dav("COPY", "/c/d/", "/c/parts/").then().statusCode(409);
    dav("MOVE", "/c/d/large", "/c/parts").then().statusCode(409);
    dav("MOVE", "/c/d/", "/c/e/").then().statusCode(201);

    assertThat(text("/c/e/large")).isEqualTo("joined");
  }

  @Test
  void segmentsBehindANestedManifestCount() {
    putLarge("static", "/c/inner", "/c/d/1");
    putStatic("/c/d/large", "/c/inner");

    dav("MOVE", "/c/d/", "/c/e/").then().statusCode(409);

    assertThat(text("/c/d/large")).isEqualTo("joined");
  }

  private void putLarge(String kind, String object, String segment) {
    account.put(segment, "joined");
    if (kind.equals("static")) {
      putStatic(object, segment);
    } else {
      account
          .asOwner()
          .header("X-Object-Manifest", segment.substring(1, segment.length() - 1))
          .body("")
          .put(account.path(object))
          .then()
          .statusCode(201);
    }
  }

  private void putStatic(String object, String segment) {
    account
        .asOwner()
        .body("[{\"path\":\"" + segment + "\"}]")
        .put(account.path(object) + "?multipart-manifest=put")
        .then()
        .statusCode(201);
  }

  private Response dav(String method, String from, String to) {
    String base = "/dav/" + account.name();
    return account.asOwner().header("Destination", base + to).request(method, base + from);
  }

  private String listing() {
    return text("/c?format=plain");
  }

  private String text(String within) {
    return account.asOwner().get(account.path(within)).then().statusCode(200).extract().asString();
  }
}
