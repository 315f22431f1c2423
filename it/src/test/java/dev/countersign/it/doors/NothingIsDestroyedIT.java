package dev.countersign.it.doors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Testbed;
import dev.countersign.it.support.Visitor;
import io.restassured.response.Response;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A consumer with every operation but {@code manage} does its worst to a versioned container, at
 * each door. Afterwards all that was there can still be read, with its metadata.
 */
@FullSuite
class NothingIsDestroyedIT {
  private static final Map<String, String> CONTENTS =
      Map.of("f/a", "first", "f/sub/b", "second", "f/large", "firstsecond", "g/a", "other");
  private static final String MANIFEST = "[{\"path\":\"$c/f/a\"},{\"path\":\"$c/f/sub/b\"}]";

  private static Cp cp;
  private static Account account;
  private static Consumer thief;
  private static S3Door s3;
  private static Visitor browser;

  private final String container = Testbed.unique("c");
  private final Map<String, String> versionIds = new TreeMap<>();

  @BeforeAll
  static void handOutAKey() {
    cp = Cp.shared();
    account = cp.newAccount();
    thief = Consumer.of(account, "", "read list write delete");
    s3 = S3Door.of(account, thief.token());
    browser = new Visitor(cp).completeRound(thief, "/files/" + account.name() + "/");
  }

  /** Each row is a door, a method, a target in the container, a header and a body. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          swift   | PUT    | /f/a                               |                                   | junk
          swift   | POST   | /f/a                               | Content-Type: text/junk           |
          swift   | POST   | /f/a                               | X-Object-Manifest: $c/g/          |
          swift   | POST   | /f/large                           |                                   |
          swift   | DELETE | /f/a                               |                                   |
          swift   | COPY   | /g/a                               | Destination: $c/f/a               |
          swift   | PUT    | /f/a                               | X-Copy-From: $c/g/a               |
          swift   | MOVE   | /g/a                               | Destination: $c/f/a               |
          swift   | MOVE   | /f/large                           | Destination: $c/g/a               |
          swift   | POST   | ?bulk-delete                       | Content-Type: text/plain          | f/a
          swift   | DELETE | /f/large?multipart-manifest=delete |                                   |
          swift   | PUT    | /f/large?multipart-manifest=put    |                                   | [{"path":"$c/g/a"}]
          s3      | PUT    | /f/sub/b                           |                                   | junk
          s3      | DELETE | /f/large                           |                                   |
          s3      | POST   | ?delete                            |                                   | <Delete><Object><Key>f/a</Key></Object></Delete>
          s3      | PUT    | /f/a                               | x-amz-copy-source: $c/g/a         |
          s3      | PUT    | /f/a?x-amz-metadata-directive=REPLACE | x-amz-copy-source: $c/f/a      |
          webdav  | PUT    | /f/a                               |                                   | junk
          webdav  | DELETE | /f/a                               |                                   |
          webdav  | DELETE | /f/                                |                                   |
          webdav  | COPY   | /g/a                               | Destination: /dav/$a/$c/f/a       |
          webdav  | MOVE   | /g/a                               | Destination: /dav/$a/$c/f/a       |
          webdav  | COPY   | /g/                                | Destination: /dav/$a/$c/f/        |
          webdav  | MOVE   | /g/                                | Destination: /dav/$a/$c/f/        |
          webdav  | MOVE   | /g/a                               | Destination: /dav/$a/$c/f         |
          browser | PUT    | /f/a                               |                                   | junk
          browser | POST   | /f/a?delete                        |                                   |
          browser | POST   | /f/?delete                         |                                   |
          browser | POST   | /f/a?rename                        |                                   | name=z
          browser | POST   | /g/?rename                         |                                   | name=z
          """)
  void whatIsAllowedLeavesEveryVersion(
      String door, String method, String target, String header, String body) {
    fill();

    RawHttp.Answer answer = send(door, method, target, header, body);

    assertThat(answer.status()).as(answer.body()).isBetween(200, 303);
    assertThat(versionIds)
        .as("the request must have replaced or deleted something")
        .anySatisfy((name, id) -> assertThat(currentId(name)).isNotEqualTo(id));
    assertAllIsKept();
  }

  @Test
  void anExpiryLeavesEveryVersion() {
    fill();
    assertThat(send("swift", "POST", "/f/a", "X-Delete-After: 2", null).status()).isEqualTo(202);
    await().atMost(Duration.ofSeconds(30)).until(() -> read("f/a", "").statusCode() == 404);
    assertThat(send("swift", "PUT", "/f/a", null, "junk").status()).isEqualTo(201);
    assertAllIsKept();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          swift  | DELETE | /f/a?version-id=null   |                           |
          swift  | DELETE | /f/sub/b?version-id=$v |                           |
          swift  | POST   |                        | X-Versions-Enabled: false |
          swift  | PUT    |                        | X-Versions-Enabled: false |
          swift  | DELETE |                        |                           |
          s3     | DELETE | /f/a?versionId=null    |                           |
          s3     | DELETE | /f/sub/b?versionId=$v  |                           |
          s3     | PUT    | ?versioning            |                           | <VersioningConfiguration><Status>Suspended</Status></VersioningConfiguration>
          s3     | PUT    | ?object-lock           |                           | <ObjectLockConfiguration><ObjectLockEnabled>Enabled</ObjectLockEnabled></ObjectLockConfiguration>
          s3     | DELETE |                        |                           |
          webdav | DELETE | /                      |                           |
          """)
  void whatWouldLoseAVersionIsRefused(
      String door, String method, String target, String header, String body) {
    fill();
    assertThat(send(door, method, target, header, body).status()).isEqualTo(403);
    assertThat(send("swift", "PUT", "/f/a", null, "junk").status()).isEqualTo(201);
    assertAllIsKept();
  }

  @Test
  void aBatchDeleteRemovesNoVersion() {
    fill();
    String objects =
        "<Object><Key>f/a</Key><VersionId>null</VersionId></Object>"
            + "<Object><Key>f/sub/b</Key><VersionId>$v</VersionId></Object>";
    assertThat(send("s3", "POST", "?delete", null, "<Delete>" + objects + "</Delete>").body())
        .contains("AccessDenied")
        .doesNotContain("<Deleted>");
    assertAllIsKept();
  }

  /** {@code f/a} comes before versioning does, and so is a null version. */
  private void fill() {
    String path = account.container(container);
    write("f/a", "", CONTENTS.get("f/a"));
    account.asOwner().header("X-Versions-Enabled", "true").post(path).then().statusCode(204);
    write("f/sub/b", "", CONTENTS.get("f/sub/b"));
    write("g/a", "", CONTENTS.get("g/a"));
    write("f/large", "?multipart-manifest=put", filledIn(MANIFEST));
  }

  private void write(String name, String query, String body) {
    Response answer =
        account
            .asOwner()
            .contentType("text/x-kept")
            .header("X-Object-Meta-Origin", name)
            .body(body.getBytes(UTF_8))
            .put(account.path("/" + container + "/" + name + query));
    answer.then().statusCode(201);
    versionIds.put(name, idIn(answer));
  }

  private void assertAllIsKept() {
    CONTENTS.forEach(
        (name, content) -> {
          Response old = read(name, "?version-id=" + versionIds.get(name));
          assertThat(old.asString()).as(name).isEqualTo(content);
          assertThat(old.header("X-Object-Meta-Origin")).isEqualTo(name);
          assertThat(old.contentType()).startsWith("text/x-kept");
        });
  }

  private String currentId(String name) {
    Response answer = read(name, "?multipart-manifest=get");
    return answer.statusCode() == 404 ? "none" : idIn(answer);
  }

  private Response read(String name, String query) {
    return thief.http().get(account.path("/" + container + "/" + name + query));
  }

  private static String idIn(Response answer) {
    return requireNonNullElse(answer.header("X-Object-Version-Id"), "null");
  }

  private RawHttp.Answer send(
      String door, String method, String target, String header, String body) {
    String within = "/" + container + filledIn(target);
    String page = " /files/" + account.name() + within;
    String content = filledIn(body);
    String[] field = filledIn(requireNonNullElse(header, "Accept: */*")).split(": ", 2);
    String line = field[0] + ": " + field[1];
    return switch (door) {
      case "swift" ->
          raw(method + " " + account.path(within), "X-Auth-Token: " + thief.token(), line, content);
      case "webdav" ->
          raw(
              method + " /dav/" + account.name() + within,
              WebDavIT.basic(thief.token()),
              line,
              content);
      case "s3" -> Signed.of(cp, s3, method, within, Map.of(field[0], field[1]), content).send();
      default ->
          browser.send(
              method + page, method.equals("PUT") ? content : browser.emptyForm() + "&" + content);
    };
  }

  private static RawHttp.Answer raw(String line, String credentials, String header, String body) {
    try (RawHttp http = cp.raw()) {
      return http.head(line, credentials, header, "Content-Length: " + body.length())
          .send(body)
          .read();
    }
  }

  /** Puts in the account, the container, and the version id of {@code f/sub/b}. */
  private String filledIn(String text) {
    return requireNonNullElse(text, "")
        .replace("$a", account.name())
        .replace("$c", container)
        .replace("$v", versionIds.get("f/sub/b"));
  }
}
