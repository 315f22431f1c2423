package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.PercentCoding;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What every store does. A subclass names its store, and adds what is particular to it. */
abstract class StoreContract {
  final Account account = account();
  final String name = Testbed.unique("c");
  final String within = "/" + name;
  final String container = account.container(name);

  abstract Stores.Kind kind();

  Account account() {
    return Stores.account(kind());
  }

  /** Whether an object whose name ends in a slash can have bytes. */
  boolean keepsBytesOfFolders() {
    return true;
  }

  /** Whether deleted objects stay as old versions, and so keep their container from going. */
  boolean keepsVersions() {
    return false;
  }

  /** Whether {@code a} and {@code a/b} can both exist, and names with empty parts. */
  boolean takesAnyName() {
    return true;
  }

  RequestSpecification owner() {
    return account.asOwner();
  }

  void put(String object, String text) {
    owner()
        .contentType("text/plain")
        .body(text.getBytes(UTF_8))
        .put(url(object))
        .then()
        .statusCode(201)
        .header("ETag", md5(text));
  }

  String url(String object) {
    return container + "/" + PercentCoding.encodePath(object);
  }

  String text(String object) {
    return owner().get(url(object)).then().statusCode(200).extract().asString();
  }

  List<String> names(String query) {
    Response listing = owner().get(container + "?format=plain&" + query);
    assertThat(listing.statusCode()).as(listing.asString()).isIn(200, 204);
    return listing.asString().lines().toList();
  }

  @Test
  void namesComeBackAsTheyWereAndInByteOrder() {
    List<String> names =
        new ArrayList<>(
            List.of(
                "100%",
                "<&>",
                "a b",
                "a%20b",
                "a+b",
                "a;b",
                "a?b#c",
                "obj+",
                "obj/",
                "obj/x",
                "obj1",
                "é",
                "\uE000",
                "\uD800\uDC00"));
    if (takesAnyName()) {
      names.addAll(List.of("\uD800\uDC00/", "\uD800\uDC00//b", "\uD800\uDC00/b"));
    }
    if (!keepsBytesOfFolders()) {
      names.remove("obj/");
    }
    names.forEach(object -> put(object, "of " + object));

    assertThat(names("")).isEqualTo(names);
    assertThat(names).allSatisfy(object -> assertThat(text(object)).isEqualTo("of " + object));
    for (int i = 1; i < names.size(); i++) {
      assertThat(names("limit=1&marker=" + PercentCoding.encode(names.get(i - 1))))
          .containsExactly(names.get(i));
    }
  }

  @Test
  void listingsTakeEveryParameter() {
    List.of("a-1", "a/1", "a/2", "a/b/3", "b", "c/4").forEach(object -> put(object, "xy"));

    assertThat(names("delimiter=/")).containsExactly("a-1", "a/", "b", "c/");
    assertThat(names("delimiter=/&marker=a/")).containsExactly("b", "c/");
    assertThat(names("delimiter=/&marker=a/1&limit=2")).containsExactly("a/", "b");
    assertThat(names("delimiter=/&prefix=a/")).containsExactly("a/1", "a/2", "a/b/");
    assertThat(names("delimiter=-&prefix=a&limit=2")).containsExactly("a-", "a/1");
    assertThat(names("path=a")).containsExactly("a/1", "a/2");
    assertThat(names("marker=a/1&end_marker=b")).containsExactly("a/2", "a/b/3");
    assertThat(names("reverse=on&marker=b&limit=2")).containsExactly("a/b/3", "a/2");
    assertThat(names("reverse=on&delimiter=/")).containsExactly("c/", "b", "a/", "a-1");
    assertThat(owner().get(container + "?format=json&prefix=b").asString())
        .contains(md5("xy"), "\"bytes\":2", "text/plain");
    owner()
        .head(container)
        .then()
        .header("X-Container-Object-Count", "6")
        .header("X-Container-Bytes-Used", "12");
    owner().get(account.path("/" + Testbed.unique("none"))).then().statusCode(404);
  }

  @Test
  void metadataIsKeptReplacedAndCopied() {
    try (Owner raw = new Owner(account)) {
      String note = new String("né  ici".getBytes(UTF_8), ISO_8859_1);
      assertThat(
              raw.begin(
                      "PUT",
                      within + "/o",
                      "Content-Length: 2",
                      "Content-Type: image/png",
                      "X-Object-Meta-Note: " + note,
                      "Content-Disposition: inline")
                  .send("hi")
                  .read()
                  .status())
          .isEqualTo(201);
      assertThat(
              raw.send(
                      "COPY",
                      within + "/o",
                      "Destination: " + within + "/copy",
                      "X-Object-Meta-More: 1")
                  .status())
          .isEqualTo(201);
      assertThat(raw.send("POST", within + "/o", "X-Object-Meta-Other: 2").status()).isEqualTo(202);

      assertThat(raw.send("GET", within + "/copy").headers())
          .containsAllEntriesOf(
              Map.of(
                  "x-object-meta-note",
                  List.of(note),
                  "x-object-meta-more",
                  List.of("1"),
                  "content-type",
                  List.of("image/png"),
                  "content-disposition",
                  List.of("inline"),
                  "etag",
                  List.of(md5("hi"))));
      assertThat(raw.send("GET", within + "/o").headers())
          .containsEntry("x-object-meta-other", List.of("2"))
          .containsEntry("content-type", List.of("image/png"))
          .containsEntry("etag", List.of(md5("hi")))
          .doesNotContainKey("x-object-meta-note");
    }
  }

  @Test
  void containersHaveMetadataAndGoOnlyWhenEmpty() {
    owner()
        .header("X-Container-Meta-A", "1")
        .header("X-Container-Meta-Quota-Count", "1")
        .put(container)
        .then()
        .statusCode(202);
    put("deep/er/o", "x");
    owner().body("y").put(url("second")).then().statusCode(413);
    owner()
        .header("X-Remove-Container-Meta-Quota-Count", "x")
        .post(container)
        .then()
        .statusCode(204);
    assertThat(owner().head(container).headers().asList())
        .extracting(header -> header.getName())
        .contains("X-Container-Meta-A")
        .doesNotContain("X-Container-Meta-Quota-Count");

    owner().delete(container).then().statusCode(409);
    owner().delete(url("deep/er/o")).then().statusCode(204);
    owner().delete(url("deep/er/o")).then().statusCode(404);
    assertThat(names("delimiter=/")).isEmpty();
    if (keepsVersions()) {
      owner().delete(container).then().statusCode(409);
      return;
    }
    owner().delete(container).then().statusCode(204);
    owner().head(container).then().statusCode(404);
    owner().body("x").put(url("o")).then().statusCode(404);
  }

  @Test
  void rangesConditionsAndMovesWork() {
    put("o", "0123456789");
    put("empty", "");
    assertThat(text("empty")).isEmpty();
    assertThat(
            owner()
                .header("Range", "bytes=2-4")
                .get(url("o"))
                .then()
                .statusCode(206)
                .extract()
                .asString())
        .isEqualTo("234");
    assertThat(owner().header("Range", "bytes=0-1,-2").get(url("o")).asString())
        .contains("\r\n01\r\n", "\r\n89\r\n");
    owner().header("If-None-Match", md5("0123456789")).get(url("o")).then().statusCode(304);
    owner().header("If-None-Match", "*").body("new").put(url("o")).then().statusCode(412);
    owner().header("If-None-Match", "*").body("new").put(url("fresh")).then().statusCode(201);

    owner()
        .header("Destination", within + "/dir/moved")
        .request("MOVE", url("o"))
        .then()
        .statusCode(201);
    assertThat(text("dir/moved")).isEqualTo("0123456789");
    owner().head(url("o")).then().statusCode(404);
  }

  @ParameterizedTest
  @CsvSource({"5,false", "300000,false", "5,true", "7000000,true"})
  void aWrongChecksumOrACutUploadLeavesTheOldObject(int size, boolean chunked) {
    put("o", "old");
    String content = Texts.of("new", size);
    String framing = chunked ? "Transfer-Encoding: chunked" : "Content-Length: " + size;
    String body =
        chunked ? Integer.toHexString(size) + "\r\n" + content + "\r\n0\r\n\r\n" : content;
    try (Owner raw = new Owner(account)) {
      raw.begin("PUT", within + "/o", framing)
          .send(body.substring(0, body.length() - (chunked ? 8 : 1)));
    }
    try (Owner raw = new Owner(account)) {
      assertThat(
              raw.begin("PUT", within + "/o", framing, "ETag: " + md5("other"))
                  .send(body)
                  .read()
                  .status())
          .isEqualTo(422);
      assertThat(raw.read(within + "/o")).isEqualTo("old");

      assertThat(raw.begin("PUT", within + "/o", framing).send(body).read().header("ETag"))
          .isEqualTo(md5(content));
      RawHttp.Answer read = raw.send("GET", within + "/o");
      assertThat(List.of(md5(read.body()), read.header("ETag"))).containsOnly(md5(content));
    }
    assertThat(owner().get(container + "?format=json").<List<String>>path("hash"))
        .containsExactly(md5(content));
  }

  @Test
  void largeObjectsAreJoinedOnlyForThoseWhoMayReadTheirSegments() {
    put("parts/1", "one ");
    put("parts/2", "two");
    owner()
        .body(
            "[{\"path\":\"%1$s/parts/1\"},{\"path\":\"%1$s/parts/2\",\"range\":\"1-2\"}]"
                .formatted(within))
        .put(url("open/static") + "?multipart-manifest=put")
        .then()
        .statusCode(201);
    owner()
        .header("X-Object-Manifest", name + "/parts/")
        .body("")
        .put(url("open/dynamic"))
        .then()
        .statusCode(201);
    owner()
        .header("Destination", within + "/open/moved")
        .request("MOVE", url("open/static"))
        .then()
        .statusCode(201);
    assertThat(List.of(text("open/moved"), text("open/dynamic")))
        .containsExactly("one wo", "one two");

    Consumer consumer = Consumer.of(account, within + "/open/", "read");
    consumer.http().get(url("open/moved")).then().statusCode(403);
    consumer.http().head(url("open/dynamic")).then().statusCode(403);
    assertThat(consumer.also(within + "/parts/", "read").http().get(url("open/moved")).asString())
        .isEqualTo("one wo");
  }

  @Test
  void anObjectExpires() {
    owner().header("X-Delete-After", 3).body("x").put(url("o")).then().statusCode(201);
    assertThat(owner().head(url("o")).header("X-Delete-At")).isNotNull();
    await().until(() -> owner().get(url("o")).statusCode() == 404);
  }

  @Test
  void dotsNeverReachAnotherName() {
    put("secret", "hidden");
    Consumer consumer = Consumer.of(account, within + "/open/", "read write delete");
    for (String path :
        List.of(
            "/open/../secret", "/open/%2e%2e/secret", "/open/..%2Fsecret", "/open/..%5Csecret")) {
      assertThat(consumer.http().get(container + path).statusCode()).isIn(400, 404);
      assertThat(consumer.http().body("mine").put(container + path).statusCode()).isIn(201, 400);
      consumer.http().delete(container + path);
    }
    assertThat(text("secret")).isEqualTo("hidden");
  }

  @Test
  void aReaderSeesOneWholeVersionWhileOthersOverwrite() {
    List<String> versions =
        IntStream.range(0, 2).mapToObj(i -> Texts.of("v" + i, 100_000 + i)).toList();
    put("o", versions.get(0));
    Crowd.start(
            4,
            client -> {
              try (Owner raw = new Owner(account)) {
                for (int i = 0; i < 12; i++) {
                  if (client < 2) {
                    raw.store(within + "/o", versions.get(client));
                  } else {
                    RawHttp.Answer read = raw.send("GET", within + "/o");
                    assertThat(versions.contains(read.body()))
                        .as("after a %d", read.status())
                        .isTrue();
                    assertThat(read.header("ETag")).isEqualTo(md5(read.body()));
                  }
                }
              }
            })
        .join();
  }

  @Test
  void aClientThatWaitsToBeAskedForItsBodyIsAsked() {
    String content = Texts.of("streamed", 200_000);
    try (Owner raw = new Owner(account)) {
      RawHttp upload =
          raw.begin(
              "PUT", within + "/o", "Content-Length: " + content.length(), "Expect: 100-continue");
      assertThat(upload.read().status()).isEqualTo(100);
      assertThat(upload.send(content).read().header("ETag")).isEqualTo(md5(content));
    }
  }
}
