package dev.countersign.it.swift;

import static dev.countersign.it.support.Checksums.md5;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.nullValue;

import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.RawHttp;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.EOFException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LargeObjectsIT extends SwiftTest {
  private static final String MANIFEST =
      """
      [{"path": "/parts/p/1"}, {"data": "LS0="}, {"path": "parts/p/2", "range": "1-3", "etag": null}]""";

  private final String large = path("/c/large");

  @BeforeEach
  void putSegments() {
    account.put("/parts/p/1", "abc");
    account.put("/parts/p/2", "defgh");
  }

  @Test
  void aStaticObjectJoinsSegmentsRangesAndData() {
    String etag = md5(md5("abc") + md5("--") + md5("defgh") + ":1-3;");
    putManifest(owner(), "/c/large", MANIFEST)
        .then()
        .statusCode(201)
        .header("ETag", '"' + etag + '"');
    putManifest(
            owner(),
            "/c/outer",
            "[{\"path\": \"/c/large\", \"range\": \"2-\"}, {\"path\": \"/parts/p/1\"}]")
        .then()
        .statusCode(201);

    assertThat(text("/c/large")).isEqualTo("abc--efg");
    assertThat(text("/c/outer")).isEqualTo("c--efgabc");
    owner().header("Range", "bytes=2-5").get(large).then().body(equalTo("c--e"));
    assertThat(owner().header("Range", "bytes=1-3,7-").get(large).asString())
        .contains("\r\n\r\nbc-\r\n", "\r\n\r\ng\r\n");
    owner().get(container + "?format=json").then().body("bytes", contains(8, 9));
  }

  @Test
  void aDynamicObjectFollowsItsPrefix() {
    owner().header("X-Object-Manifest", "parts/p/").put(large).then().statusCode(201);
    assertThat(text("/c/large")).isEqualTo("abcdefgh");

    account.put("/parts/p/3", "!");
    owner()
        .get(large)
        .then()
        .body(equalTo("abcdefgh!"))
        .header("ETag", '"' + md5(md5("abc") + md5("defgh") + md5("!")) + '"');
  }

  @Test
  void aCopyIsJoinedUnlessTheManifestIsAskedFor() {
    putManifest(owner(), "/c/large", MANIFEST);
    owner()
        .header("Destination", "/c/joined")
        .request("COPY", large)
        .then()
        .statusCode(201)
        .header("ETag", md5("abc--efg"));
    owner()
        .header("Destination", "/c/twin")
        .request("COPY", large + "?multipart-manifest=get")
        .then()
        .statusCode(201);
    owner().header("Destination", "/c/moved").request("MOVE", large).then().statusCode(201);

    for (String name : List.of("/c/twin", "/c/moved")) {
      owner()
          .get(path(name))
          .then()
          .header("X-Static-Large-Object", "True")
          .body(equalTo("abc--efg"));
    }
  }

  @Test
  void deletingWithSegmentsReachesNestedManifests() {
    putManifest(owner(), "/c/large", MANIFEST);
    putManifest(owner(), "/c/outer", "[{\"path\": \"/c/large\"}]");

    owner()
        .delete(path("/c/outer?multipart-manifest=delete"))
        .then()
        .body(containsString("Number Deleted: 4"));
    owner().head(path("")).then().header("X-Account-Object-Count", "0");
  }

  @Test
  void aChangedSegmentNeverPassesForTheWhole() {
    putManifest(owner(), "/c/large", MANIFEST);
    account.put("/parts/p/2", "DEFGH");

    try (RawHttp raw = cp.raw()) {
      assertThatThrownBy(() -> raw.head("GET " + large, sessionHeader()).read())
          .hasRootCauseInstanceOf(EOFException.class);
    }
    owner().header("Range", "bytes=6-").get(large).then().statusCode(409);
    owner().header("Destination", "/c/copy").request("COPY", large).then().statusCode(409);
    assertThat(names("")).containsExactly("large");
  }

  @Test
  void manifestsThatNameEachOtherAreRefused() {
    putManifest(owner(), "/c/large", MANIFEST);
    putManifest(owner(), "/c/outer", "[{\"path\": \"/c/large\"}]");
    putManifest(owner(), "/c/large", "[{\"path\": \"/c/outer\"}]").then().statusCode(201);

    owner().get(large).then().statusCode(409).body("detail", containsString("loop"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {}                                         | must be a list
      [{"path": "/parts/none"}]                  | does not exist
      [{"path": "/parts"}]                       | /container/object
      [{"path": "/c/large"}]                     | itself
      [{"path": "/parts/p/1", "etag": "0"}]      | another ETag
      [{"path": "/parts/p/1", "size_bytes": 4}]  | another size
      [{"path": "/parts/p/1", "range": "3-"}]    | range
      [{"path": "/parts/p/1", "account": "a"}]   | unknown member
      [{"path": "/parts/p/1"}, {"data": "*"}]    | base64
      """)
  void aBadManifestIsRefusedWithItsCause(String manifest, String cause) {
    putManifest(owner(), "/c/large", manifest)
        .then()
        .statusCode(400)
        .body("detail", containsString(cause));
    assertThat(names("")).isEmpty();
  }

  @Test
  void aConsumerCannotWriteAManifestOverWhatItCannotRead() {
    Consumer consumer = Consumer.of(account, "/c", "read write delete list");
    account.put("/c/plain", "x");

    putManifest(consumer.http(), "/c/large", MANIFEST).then().statusCode(403);
    putManifest(consumer.http(), "/c/large", "[{\"path\": \"/parts/none\"}]")
        .then()
        .statusCode(403);
    consumer.http().header("X-Object-Manifest", "parts/p/").put(large).then().statusCode(403);
    consumer
        .http()
        .header("X-Object-Manifest", "parts/p/")
        .post(path("/c/plain"))
        .then()
        .statusCode(403);
    consumer
        .http()
        .header("X-Object-Manifest", "parts/p/")
        .header("Destination", "/c/large")
        .request("COPY", path("/c/plain"))
        .then()
        .statusCode(403);
  }

  @ParameterizedTest
  @ValueSource(strings = {"static", "nested", "dynamic"})
  void anOwnersManifestCarriesNobodyPastOneStricterSegment(String kind) {
    switch (kind) {
      case "static" -> putManifest(owner(), "/c/large", MANIFEST);
      case "nested" -> {
        putManifest(owner(), "/c/inner", MANIFEST);
        putManifest(owner(), "/c/large", "[{\"path\": \"/c/inner\"}]");
      }
      default -> owner().header("X-Object-Manifest", "parts/p/").put(large);
    }
    Consumer consumer = Consumer.of(account, "", "read write delete");
    consumer.http().get(large).then().statusCode(200);
    account.guard("/parts/p/2", consumer.policy().allows("read delete"));

    consumer.http().header("Range", "bytes=0-0").get(large).then().statusCode(403);
    consumer
        .http()
        .header("If-None-Match", "*")
        .head(large)
        .then()
        .statusCode(403)
        .header("ETag", nullValue());
    consumer.http().header("Destination", "/c/copy").request("COPY", large).then().statusCode(403);
    consumer.http().delete(large + "?multipart-manifest=delete");
    assertThat(text("/parts")).isEqualTo("p/1\np/2\n");
  }

  @Test
  void segmentsUnderAnotherPolicyGetTheirOwnChallenge() {
    putManifest(owner(), "/c/large", MANIFEST);
    Consumer ofManifest = Consumer.of(account, "/c", "read");
    Consumer ofSegments = Consumer.of(account, "/parts", "read");

    ofManifest
        .http()
        .get(large)
        .then()
        .statusCode(401)
        .body("challenges.policy", contains(ofSegments.policy().uri()));
    ofManifest.http().get(large + "?multipart-manifest=get").then().statusCode(401);
    ofManifest.http(ofSegments).get(large).then().body(equalTo("abc--efg"));
  }

  private Response putManifest(RequestSpecification request, String within, String manifest) {
    return request.body(manifest).put(path(within) + "?multipart-manifest=put");
  }
}
