package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.DavServer;
import dev.countersign.it.support.DavShare;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.PercentCoding;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The essentials on each WebDAV server, and what is particular to it. */
@FullSuite
class WebDavServersIT {
  /** While a file named "refuse" exists, an upload fails after its target has been deleted. */
  private static final String FAILING_MOVES =
      """
      $server->subscribeEvent('beforeBind', function ($path) use ($folder) {
        if (str_contains($_SERVER['REQUEST_URI'], '-uploads/') && $_SERVER['REQUEST_METHOD'] == 'MOVE'
            && file_exists("$folder/refuse")) {
          file_put_contents("$folder/$path", file_get_contents("$folder/refuse"));
          if (filesize("$folder/refuse") == 0) unlink("$folder/$path");
          throw new Sabre\\DAV\\Exception\\InsufficientStorage();
        }
      });
      """;

  private static final String DEFAULT_CACHE = "--dir-cache-time=5m";
  private static final Map<String, DavShare> SHARES = new HashMap<>();
  private static final Map<String, Account> ACCOUNTS = new HashMap<>();
  private static Cp cp;

  private final String name = Testbed.unique("c");
  private Account account;
  private Path folder;

  @BeforeAll
  static void start() {
    Map.of(
            "apache", DavServer.apache(""),
            "nginx", DavServer.nginx(),
            "sabre", DavServer.sabre(FAILING_MOVES),
            "rclone", DavServer.currentRclone(DEFAULT_CACHE),
            "cached",
                DavServer.currentRclone(
                    DEFAULT_CACHE,
                    "--vfs-cache-mode=writes",
                    "--vfs-write-back=2s",
                    "--etag-hash=MD5"))
        .forEach((server, program) -> SHARES.put(server, new DavShare(program)));
    cp = Cp.create().without("COUNTERSIGN_DATA_DIR").with("COUNTERSIGN_SWEEP_SECONDS", 1);
    SHARES.forEach(
        (server, share) ->
            cp.with(share.backend().settings(server.toUpperCase(Locale.ROOT), server)));
    cp.start();
  }

  @AfterAll
  static void stop() {
    cp.close();
    SHARES.values().forEach(DavShare::stop);
  }

  @ParameterizedTest
  @ValueSource(strings = {"nginx", "sabre", "rclone"})
  void objectsAreWrittenListedReadMovedAndDeleted(String server) {
    use(server);
    List<String> objects =
        List.of("100%", "<&>", "a b", "a%20b", "a+b", "a?b#c", "d/", "d/e/f", "empty/", "é");
    objects.forEach(object -> put(object, object.endsWith("/") ? "" : "of " + object));
    assertThat(names("")).isEqualTo(objects);
    assertThat(names("delimiter=/&marker=b")).containsExactly("d/", "empty/", "é");
    assertThat(objects)
        .filteredOn(object -> !object.endsWith("/"))
        .allSatisfy(object -> assertThat(text(object)).isEqualTo("of " + object));

    String large = Texts.of("large", 3_000_000);
    put("d/e/f", large);
    assertThat(md5(text("d/e/f"))).isEqualTo(md5(large));
    assertThat(owner().header("Range", "bytes=1-4").get(url("d/e/f")).asString()).isEqualTo("arge");
    owner().header("X-Object-Meta-A", "1").post(url("d/e/f")).then().statusCode(202);
    owner()
        .header("Destination", "/" + name + "/moved")
        .request("MOVE", url("d/e/f"))
        .then()
        .statusCode(201);
    owner().head(url("moved")).then().header("X-Object-Meta-A", "1").header("ETag", md5(large));
    owner().get(url("moved/below")).then().statusCode(404);
    assertThat(names("delimiter=/&prefix=d/")).containsExactly("d/");

    names("").stream()
        .filter(object -> !object.equals("empty/"))
        .forEach(object -> owner().delete(url(object)).then().statusCode(204));
    owner().delete(account.path("/" + name)).then().statusCode(409);
    owner().delete(url("empty/")).then().statusCode(204);
    assertThat(names("delimiter=/")).isEmpty();
    owner().delete(account.path("/" + name)).then().statusCode(204);
    assertThat(folder).doesNotExist();
  }

  @Test
  void apachesIndexPageNeverMakesAFolderLookEmpty() {
    use("apache");
    put("site/page", "kept");
    put("site/index.html", "index");

    owner().get(account.path("/" + name)).then().statusCode(502);
    assertThat(cp.log()).contains("DirectoryIndex disabled");
    owner().delete(url("site/index.html")).then().statusCode(204);
    assertThat(names("")).containsExactly("site/page");
  }

  @ParameterizedTest
  @ValueSource(strings = {".htaccess", ".DAV", "d/.DAV/x", ".htdocs/x", ".davfs.tmp1"})
  void apachesOwnNamesAreRefused(String object) {
    use("apache");
    owner().body("x").put(url(object)).then().statusCode(400);
    assertThat(owner().get(url(object)).statusCode()).isIn(400, 404);
  }

  @Test
  void aFolderOfSixtyThousandFilesIsListed() throws IOException {
    use("apache");
    Path first = Files.createFile(folder.resolve("f100000"));
    for (int i = 100_001; i < 160_000; i++) {
      Files.createLink(folder.resolve("f" + i), first);
    }

    assertThat(names("marker=f100000&limit=2")).containsExactly("f100001", "f100002");
  }

  @Test
  void whatNginxDoesNotListIsNeitherWrittenNorDeleted() throws IOException {
    use("nginx");
    owner().body("x").put(url("d/.hidden")).then().statusCode(400);
    put("d/o", "x");
    Files.writeString(folder.resolve("d/.theirs"), "theirs");

    owner().delete(url("d/o")).then().statusCode(204);
    assertThat(text("d/.theirs")).isEqualTo("theirs");
    owner().delete(account.path("/" + name)).then().statusCode(204);

    try (Stream<Path> files = Files.walk(SHARES.get("nginx").folder())) {
      assertThat(files).anyMatch(file -> file.endsWith("d/.theirs"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "half a file"})
  void aFailedOverwriteKeepsTheOldObject(String leftInItsPlace) throws IOException {
    use("sabre");
    owner().header("X-Object-Meta-A", "1").body("old").put(url("o")).then().statusCode(201);
    Path refuse = Files.writeString(folder.resolveSibling("refuse"), leftInItsPlace);
    Response overwrite = owner().body("new").put(url("o"));
    Files.delete(refuse);

    assertThat(overwrite.statusCode()).isEqualTo(507);
    assertThat(folder.resolve("o")).hasContent("old");
    assertThat(folder.resolve(".countersign-replaced")).doesNotExist();
    owner().head(url("o")).then().header("X-Object-Meta-A", "1");
  }

  @Test
  void anOverwriteThatACrashInterruptedIsUndoneOrFinished() throws IOException {
    use("sabre");
    for (String object : List.of("read/o", "listed/o", "deleted/o")) {
      put(object, "old");
      Path file = folder.resolve(object);
      Files.move(
          file, Files.createDirectory(file.resolveSibling(".countersign-replaced")).resolve("o"));
    }
    Files.writeString(folder.resolve("deleted/o"), "new");

    assertThat(text("read/o")).isEqualTo("old");
    assertThat(text("deleted/o")).isEqualTo("new");
    owner().delete(url("deleted/o")).then().statusCode(204);
    assertThat(names("")).containsExactly("listed/o", "read/o");
  }

  @Test
  void notesSurviveRclonesWriteBack() {
    use("cached");
    put("part", "joined");
    owner()
        .header("X-Object-Meta-A", "1")
        .header("X-Delete-At", 4_000_000_000L)
        .body("x")
        .put(url("o"))
        .then()
        .statusCode(201);
    putManifest("static", "part");
    owner()
        .header("X-Object-Manifest", name + "/part")
        .body("")
        .put(url("dynamic"))
        .then()
        .statusCode(201);
    owner().header("X-Delete-After", 3).body("x").put(url("brief")).then().statusCode(201);

    await()
        .until(
            () ->
                Files.exists(folder.resolve("brief"))
                    || owner().head(url("brief")).statusCode() == 404);
    await()
        .until(
            () ->
                Stream.of("part", "o", "static", "dynamic")
                    .allMatch(file -> Files.exists(folder.resolve(file))));

    assertThat(List.of(text("static"), text("dynamic"))).containsOnly("joined");
    owner()
        .head(url("o"))
        .then()
        .header("X-Object-Meta-A", "1")
        .header("X-Delete-At", "4000000000");
    await()
        .until(
            () ->
                owner().head(url("brief")).statusCode() == 404
                    && !Files.exists(folder.resolve("brief")));
  }

  @Test
  void notesFollowTheBytesOfAFileTooLargeToHashAtOnce() throws IOException {
    use("apache");
    String content = Texts.of("large", 17 << 20);
    try (Owner raw = new Owner(account)) {
      raw.store("/" + name + "/part", content);
      owner().header("X-Object-Meta-A", "1").post(url("part")).then().statusCode(202);
      putManifest("static", "part");
      Files.setLastModifiedTime(folder.resolve("part"), FileTime.from(Instant.ofEpochSecond(1000)));

      owner().head(url("part")).then().header("X-Object-Meta-A", "1");
      assertThat(owner().header("Range", "bytes=0-4").get(url("static")).asString())
          .isEqualTo("large");
      owner().head(url("part")).then().header("X-Object-Meta-A", "1").header("ETag", md5(content));

      Files.writeString(folder.resolve("part"), Texts.of("other", content.length()));
      owner().header("Range", "bytes=0-4").get(url("static")).then().statusCode(409);
      assertThat(owner().head(url("part")).header("X-Object-Meta-A")).isNull();
    }
  }

  @Test
  void anExpiryNeverDeletesSomeoneElsesFileOfTheSameSize() throws IOException {
    use("apache");
    owner().header("X-Delete-At", 4_000_000_000L).body("ours").put(url("o")).then().statusCode(201);
    Files.writeString(folder.resolve("o"), "hers");
    cp.database().run("update object_notes set expires_at = now() where container = ?", name);

    await()
        .until(
            () ->
                cp.database()
                        .number(
                            "select count(expires_at) from object_notes where container = ?", name)
                    == 0);

    assertThat(text("o")).isEqualTo("hers");
  }

  private void use(String server) {
    account = ACCOUNTS.computeIfAbsent(server, cp::newAccount);
    account.container(name);
    folder = SHARES.get(server).folder().resolve(name);
  }

  private RequestSpecification owner() {
    return account.asOwner();
  }

  private String url(String object) {
    return account.path("/" + name + "/" + PercentCoding.encodePath(object));
  }

  private void put(String object, String text) {
    Response answer = owner().contentType("text/plain").body(text.getBytes(UTF_8)).put(url(object));
    assertThat(answer.statusCode()).as(object).isEqualTo(201);
  }

  private void putManifest(String object, String segment) {
    owner()
        .body("[{\"path\":\"/%s/%s\"}]".formatted(name, segment))
        .put(url(object) + "?multipart-manifest=put")
        .then()
        .statusCode(201);
  }

  private String text(String object) {
    return new String(
        owner().get(url(object)).then().statusCode(200).extract().asByteArray(), UTF_8);
  }

  private List<String> names(String query) {
    Response listing = owner().get(account.path("/" + name + "?format=plain&" + query));
    assertThat(listing.statusCode()).as(listing.asString()).isIn(200, 204);
    return listing.asString().lines().toList();
  }
}
