package dev.countersign.it.doors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import io.restassured.path.xml.XmlPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class WebDavIT {
  private static final String LOCK =
      "<lockinfo xmlns='DAV:'><lockscope><exclusive/></lockscope><locktype><write/></locktype><owner>me</owner></lockinfo>";

  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  private final String base = "/dav/" + account.name();

  @FullSuite
  @ParameterizedTest
  @EnumSource(Stores.Kind.class)
  void litmusPassesForAConsumer(Stores.Kind store, @TempDir Path folder) {
    Account on = Stores.account(store);
    String container = Testbed.unique("c");
    on.container(container);
    String token = Consumer.of(on, "/" + container, "read list write delete").token();
    ProcessBuilder litmus =
        new ProcessBuilder(
                Needs.program("litmus"),
                "-k",
                on.cp().url() + "/dav/" + on.name() + "/" + container + "/",
                "any",
                token)
            .directory(folder.toFile());
    litmus.environment().put("TESTS", "basic copymove props locks");

    String report = Finished.run(litmus, "").out();

    assertThat(report.lines().filter(line -> line.contains("summary for")))
        .as(report)
        .hasSize(4)
        .allMatch(line -> line.contains(" 0 failed"));
    assertThat(report).doesNotContain("WARNING", "SKIPPED");
  }

  @Test
  void theFinderAndExplorerCanSaveAFile() {
    account.container("c");
    assertThat(cp.http().options(base + "/c/").header("DAV")).isEqualTo("1, 2");
    assertThat(
            cp.http()
                .request("PROPFIND", base + "/c/")
                .headers()
                .getValues("WWW-Authenticate")
                .get(0))
        .startsWith("Basic ");

    RawHttp.Answer lock = send(owner(), "LOCK", "/c/a.txt", LOCK);
    assertThat(lock.status()).isEqualTo(201);
    String held = "If: (" + lock.header("Lock-Token") + ")";
    assertThat(chunked("X-Expected-Entity-Length: 5")).isEqualTo(423);
    assertThat(chunked("X-Expected-Entity-Length: 5", held)).isEqualTo(204);
    assertThat(chunked("X-Expected-Entity-Length: 6", held)).isEqualTo(400);
    RawHttp.Answer patched =
        send(
            owner(),
            "PROPPATCH",
            "/c/a.txt",
            "<D:propertyupdate xmlns:D='DAV:' xmlns:Z='urn:schemas-microsoft-com:'><D:set><D:prop>"
                + "<Z:Win32LastModifiedTime>Mon, 01 Jan 2024 00:00:00 GMT</Z:Win32LastModifiedTime></D:prop></D:set></D:propertyupdate>",
            held);
    assertThat(patched.status()).isEqualTo(207);
    assertThat(new XmlPath(patched.body()).getString("multistatus.response.propstat.status"))
        .isEqualTo("HTTP/1.1 200 OK");
    assertThat(send(owner(), "GET", "/c/a.txt", "").body()).isEqualTo("hello");
    assertThat(send(owner(), "PROPFIND", "/c/", "", "Depth: 1").body()).contains("01 Jan 2024");

    account.put("/c/a.txt", "by another door");
    assertThat(send(owner(), "PROPFIND", "/c/", "", "Depth: 1").body())
        .doesNotContain("01 Jan 2024");
  }

  @ParameterizedTest
  @CsvSource({
    "DELETE, /c/dir/secret, 401",
    "COPY, /c/dir/secret, 401",
    "COPY, /c/new/secret, 401",
    "LOCK, /c/dir/secret, 401",
    "MOVE, /c/new/secret, 401",
    "MOVE, /c/dir/secret, 409"
  })
  void oneStricterObjectStopsTheChangeOfAWholeFolder(String method, String guarded, int status) {
    List.of("a", "secret", "z").forEach(name -> account.put("/c/dir/" + name, name));
    String token = Consumer.of(account, "/c", "read list write delete").token();
    Consumer.of(account, guarded, "read write delete");

    assertThat(
            send(
                    token,
                    method,
                    "/c/dir/",
                    method.equals("LOCK") ? LOCK : "",
                    "Destination: " + base + "/c/new/")
                .status())
        .isEqualTo(status);
    assertThat(account.asOwner().get(account.path("/c")).asString().lines())
        .containsExactly("dir/a", "dir/secret", "dir/z");
  }

  @Test
  void anOwnersMoveTakesTheFoldersGuardsAlong() {
    account.put("/c/dir/sub/x", "secret");
    Consumer everyone = Consumer.of(account, "/c", "read");
    Consumer few = Consumer.of(account, "/c/dir/sub/", "read");

    assertThat(
            send(owner(), "MOVE", "/c/dir", "", "Destination: " + cp.url() + base + "/c/renamed")
                .status())
        .isEqualTo(201);

    everyone.http().get(account.path("/c/renamed/sub/x")).then().statusCode(401);
    few.http().get(account.path("/c/renamed/sub/x")).then().statusCode(200);
    account.asOwner().get(account.guardPath("/c/dir/sub/")).then().statusCode(404);
  }

  @ParameterizedTest
  @CsvSource({"3600, 3600", "3601, 3600", "60, 60"})
  void aLockLastsAnHourAtMost(int asked, int granted) {
    account.put("/c/o", "x");
    Instant before = Instant.now();

    account
        .asOwner()
        .header("Timeout", "Second-" + asked)
        .body(LOCK)
        .request("LOCK", base + "/c/o")
        .then()
        .statusCode(200);

    long end =
        cp.database()
            .number(
                "select floor(extract(epoch from expires_at)) from dav_locks where path = ?",
                account.name() + "/c/o/");
    assertThat(end - granted).isBetween(before.getEpochSecond(), Instant.now().getEpochSecond());
  }

  @Test
  void aLongFolderIsListedWhole() {
    account.container("c");
    try (RawHttp http = cp.raw()) {
      IntStream.range(0, 400)
          .forEach(
              i ->
                  http.head(
                          "PUT " + account.path("/c/f" + i),
                          "X-Auth-Token: " + owner(),
                          "Content-Length: 0")
                      .read());
    }
    assertThat(
            Pattern.compile("<D:href>")
                .matcher(send(owner(), "PROPFIND", "/c", "", "Depth: 1").body())
                .results())
        .hasSize(401);
  }

  @Test
  void hostileXmlAndUntidyPathsAreRefused(@TempDir Path folder) throws IOException {
    account.put("/c/o", "x");
    Path file = Files.writeString(folder.resolve("file"), "not for clients");
    String update =
        "<propertyupdate xmlns='DAV:'><set><prop><p xmlns='x:'>%s</p></prop></set></propertyupdate>";

    assertThat(
            send(
                    owner(),
                    "PROPPATCH",
                    "/c/o",
                    "<!DOCTYPE a [<!ENTITY e SYSTEM '"
                        + file.toUri()
                        + "'>]>"
                        + update.formatted("&e;"))
                .status())
        .isEqualTo(400);
    assertThat(
            send(
                    owner(),
                    "PROPPATCH",
                    "/c/o",
                    update.formatted("<a>".repeat(28) + "</a>".repeat(28)))
                .status())
        .isEqualTo(207);
    assertThat(
            send(
                    owner(),
                    "PROPPATCH",
                    "/c/o",
                    update.formatted("<a>".repeat(29) + "</a>".repeat(29)))
                .status())
        .isEqualTo(400);
    assertThat(send(owner(), "PROPPATCH", "/c/o", update.formatted("x".repeat(17_000))).status())
        .isEqualTo(507);
    assertThat(send(owner(), "PROPPATCH", "/c/o", update.formatted("x".repeat(66_000))).status())
        .isEqualTo(413);
    assertThat(List.of("/c/../d/x", "/c/%2e%2e/d/x", "/c//o"))
        .allSatisfy(path -> assertThat(send(owner(), "PUT", path, "x").status()).isEqualTo(400));
    assertThat(
            send(
                    owner(),
                    "COPY",
                    "/c/o",
                    "",
                    "Destination: https://elsewhere.example" + base + "/c/p")
                .status())
        .isEqualTo(502);
  }

  private String owner() {
    return account.owner().session();
  }

  private int chunked(String... headers) {
    try (RawHttp http = cp.raw()) {
      return http.head(
              "PUT " + base + "/c/a.txt",
              with(headers, basic(owner()), "Transfer-Encoding: chunked"))
          .send("2\r\nhe\r\n3\r\nllo\r\n0\r\n\r\n")
          .read()
          .status();
    }
  }

  private RawHttp.Answer send(
      String token, String method, String within, String body, String... headers) {
    try (RawHttp http = cp.raw()) {
      return http.head(
              method + " " + base + within,
              with(headers, basic(token), "Content-Length: " + body.length()))
          .send(body)
          .read();
    }
  }

  private static String[] with(String[] headers, String... more) {
    return Stream.concat(Stream.of(headers), Stream.of(more)).toArray(String[]::new);
  }

  static String basic(String token) {
    return "Authorization: Basic "
        + Base64.getEncoder().encodeToString(("any:" + token).getBytes(UTF_8));
  }
}
