package dev.countersign.it.swift;

import static dev.countersign.it.support.Checksums.md5;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.nullValue;

import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.RawHttp;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObjectsIT extends SwiftTest {
  private final String object = account.put("/c/o", "0123456789");

  @Test
  void aContainerIsDeletedOnlyWhenEmpty() {
    owner().delete(container).then().statusCode(409);
    owner().delete(object).then().statusCode(204);
    owner().delete(object).then().statusCode(404);
    owner().delete(container).then().statusCode(204);
    owner().head(container).then().statusCode(404);
    owner().body("x").put(object).then().statusCode(404);
  }

  @Test
  void aWrongEtagLeavesTheOldObject() {
    owner().header("ETag", md5("other")).body("hello").put(object).then().statusCode(422);
    assertThat(text("/c/o")).isEqualTo("0123456789");

    owner()
        .header("ETag", '"' + md5("hello") + '"')
        .body("hello")
        .put(object)
        .then()
        .statusCode(201)
        .header("ETag", md5("hello"));
  }

  @Test
  void ofSeveralCreatorsExactlyOneWins() {
    List<Integer> statuses =
        IntStream.range(0, 8)
            .parallel()
            .mapToObj(
                i ->
                    owner()
                        .header("If-None-Match", "*")
                        .body("v" + i)
                        .put(object + "2")
                        .statusCode())
            .toList();

    assertThat(statuses).containsOnly(201, 412).containsOnlyOnce(201);
    assertThat(text("/c/o2")).isEqualTo("v" + statuses.indexOf(201));
  }

  @Test
  void conditionsTakeBareAndQuotedEtagsAndDates() {
    String etag = md5("0123456789");
    String modified = owner().head(object).header("Last-Modified");
    String past = "Mon, 01 Jan 2001 00:00:00 GMT";

    assertThat(Map.of("If-None-Match", etag, "If-Modified-Since", modified))
        .allSatisfy((name, value) -> expect(name, value, 304));
    assertThat(Map.of("If-Match", "x", "If-Unmodified-Since", past))
        .allSatisfy((name, value) -> expect(name, value, 412));
    expect("If-None-Match", "x, \"" + etag + '"', 304);
    expect("If-Match", '"' + etag + '"', 200);
    expect("If-Modified-Since", past, 200);
    expect("If-Unmodified-Since", "not a date", 200);
    owner()
        .header("Range", "bytes=1-2")
        .header("If-Range", etag)
        .get(object)
        .then()
        .statusCode(206);
    owner()
        .header("Range", "bytes=1-2")
        .header("If-Range", md5("older"))
        .get(object)
        .then()
        .statusCode(200);
  }

  @ParameterizedTest
  @CsvSource({
    "2-4,206,234",
    "-3,206,789",
    "8-,206,89",
    "8-99999999999999999999,206,89",
    "5-2,200,0123456789"
  })
  void aRangeGivesItsBytes(String range, int status, String bytes) {
    owner()
        .header("Range", "bytes=" + range)
        .get(object)
        .then()
        .statusCode(status)
        .body(equalTo(bytes));
  }

  @Test
  void severalRangesComeAsParts() {
    Response answer = owner().header("Range", "bytes=0-1,7-").get(object);
    String boundary = answer.contentType().replace("multipart/byteranges;boundary=", "--");

    assertThat(answer.asString().replace(boundary, "--B").replace("\r\n", "|"))
        .isEqualTo(
            "--B|Content-Type: text/plain|Content-Range: bytes 0-1/10||01|--B|Content-Type: text/plain|Content-Range: bytes 7-9/10||789|--B--");
    owner()
        .header("Range", "bytes=10-")
        .get(object)
        .then()
        .statusCode(416)
        .header("Content-Range", "bytes */10");
    owner().header("Range", "bytes=0-,0-,0-").get(object).then().statusCode(416);
  }

  @Test
  void aPostReplacesAnObjectsMetadataAndMergesAContainers() {
    owner()
        .header("X-Object-Meta-A", "1")
        .header("Content-Disposition", "inline")
        .post(object)
        .then()
        .statusCode(202);
    owner().header("X-Object-Meta-B", "2").post(object);
    owner()
        .header("X-Container-Meta-A", "1")
        .header("X-Container-Meta-C", "3")
        .post(container)
        .then()
        .statusCode(204);
    owner()
        .header("X-Container-Meta-B", "2")
        .header("X-Remove-Container-Meta-C", "x")
        .post(container);
    owner().header("X-Account-Meta-A", "1").post(path("")).then().statusCode(204);

    owner()
        .get(object)
        .then()
        .header("X-Object-Meta-B", "2")
        .header("X-Object-Meta-A", nullValue())
        .header("Content-Disposition", nullValue())
        .body(equalTo("0123456789"));
    owner()
        .head(container)
        .then()
        .header("X-Container-Meta-A", "1")
        .header("X-Container-Meta-B", "2")
        .header("X-Container-Meta-C", nullValue());
    owner().head(path("")).then().header("X-Account-Meta-A", "1");
  }

  @Test
  void metadataKeepsItsUtf8() {
    String value = new String("né 日本".getBytes(UTF_8), ISO_8859_1);
    try (RawHttp raw = cp.raw()) {
      assertThat(
              raw.head("POST " + object, sessionHeader(), "X-Object-Meta-A: " + value)
                  .read()
                  .status())
          .isEqualTo(202);
      assertThat(
              raw.head("POST " + object, sessionHeader(), "X-Object-Meta-A: \u00ff")
                  .read()
                  .status())
          .isEqualTo(400);
      assertThat(raw.head("GET " + object, sessionHeader()).read().header("X-Object-Meta-A"))
          .isEqualTo(value);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1,128,256,202",
    "1,129,1,400",
    "1,2,257,400",
    "90,2,1,202",
    "91,2,1,400",
    "16,2,254,202",
    "17,2,239,400"
  })
  void metadataHasSwiftsLimits(int count, int nameLength, int valueLength, int status) {
    RequestSpecification request = owner();
    for (int i = 0; i < count; i++) {
      request.header(
          "X-Object-Meta-" + "%02d".formatted(i) + "n".repeat(nameLength - 2),
          "v".repeat(valueLength));
    }
    request.post(object).then().statusCode(status);
  }

  @Test
  void anExpiredObjectIsGoneAndItsSpaceFreed() {
    owner().header("X-Delete-After", "2").post(object).then().statusCode(202);

    await().until(() -> owner().head(object).statusCode() == 404);
    assertThat(names("")).isEmpty();
    await()
        .untilAsserted(() -> owner().head(container).then().header("X-Container-Bytes-Used", "0"));
  }

  @Test
  void settingAnExpiryNeedsDelete() {
    Consumer writer = Consumer.of(account, "/c", "write read");
    owner()
        .header("X-Delete-After", "1000")
        .body("x")
        .put(path("/c/expiring"))
        .then()
        .statusCode(201);

    writer.http().header("X-Delete-After", "1").post(object).then().statusCode(403);
    writer.http().header("X-Delete-At", "9999999999").body("x").put(object).then().statusCode(403);
    writer
        .http()
        .header("Destination", "/c/o")
        .request("COPY", path("/c/expiring"))
        .then()
        .statusCode(403);
    writer
        .also("/c", "write delete")
        .http()
        .header("X-Delete-After", "1000")
        .post(object)
        .then()
        .statusCode(202);
  }

  @Test
  void uploadedPagesAreSandboxed() {
    owner()
        .get(object)
        .then()
        .header("Content-Security-Policy", "sandbox")
        .header("X-Content-Type-Options", "nosniff");
  }

  private void expect(String header, String value, int status) {
    owner().header(header, value).get(object).then().statusCode(status);
  }
}
