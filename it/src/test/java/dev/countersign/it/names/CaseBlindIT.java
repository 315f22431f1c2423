package dev.countersign.it.names;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.names.NamedStores.Kind;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.PercentCoding;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A store that ignores case stays usable, and its guards compare as it does. */
@FullSuite
class CaseBlindIT {
  private final String name = Testbed.unique("c");
  private final String docs = "/" + name;
  private final String shouted = docs.toUpperCase(Locale.ROOT);
  private Account account;

  @ParameterizedTest
  @EnumSource(names = {"BLIND", "BLIND_BEHIND_RCLONE", "BLIND_BEHIND_CURRENT_RCLONE"})
  void aGuardCoversEverySpelling(Kind kind) {
    account = NamedStores.account(kind);
    account.put(docs + "/secret/pay.txt", "salaries");
    Consumer anyone = Consumer.of(account, docs, "read write list");
    Consumer payroll = Consumer.of(account, docs + "/Secret/", "read write list");
    account.put(docs + "/SECRET/new.txt", "new");

    for (String path : List.of(docs + "/secret/", docs + "/SECRET/", shouted + "/sEcret/")) {
      anyone.http().get(account.path(path + "pay.txt")).then().statusCode(401);
      anyone.http().body("x").put(account.path(path + "other")).then().statusCode(401);
      assertThat(payroll.http().get(account.path(path + "PAY.txt")).asString())
          .isEqualTo("salaries");
    }
    assertThat(names(docs, "")).containsExactly("secret/new.txt", "secret/pay.txt");
    assertThat(names(shouted, "prefix=SECRET/&marker=SECRET/new.txt"))
        .containsExactly("SECRET/pay.txt");

    owner().delete(account.path(docs + "/SECRET/NEW.txt")).then().statusCode(204);
    assertThat(names(docs, "")).containsExactly("secret/pay.txt");
  }

  @Test
  void anObjectHasOneMetadataAndOneGuardUnderAllSpellings() {
    account = NamedStores.account(Kind.BLIND);
    account.put(docs + "/a.txt", "first");
    owner()
        .header("X-Object-Meta-Colour", "red")
        .body("second")
        .put(account.path(docs + "/A.TXT"))
        .then()
        .statusCode(201);
    owner().get(account.path(docs + "/a.txt")).then().header("X-Object-Meta-Colour", "red");
    assertThat(names(docs, "")).containsExactly("a.txt");

    Consumer former = Consumer.of(account, docs + "/a.txt", "read");
    Consumer latter = Consumer.of(account, docs + "/A.txt", "read");
    former.http().get(account.path(docs + "/a.txt")).then().statusCode(401);
    latter.http().get(account.path(docs + "/a.txt")).then().statusCode(200);
    owner().get(account.guardPath(docs + "/a.TXT")).then().statusCode(200);
    owner().delete(account.guardPath(docs + "/a.TXT")).then().statusCode(204);
    latter.http().get(account.path(docs + "/a.txt")).then().statusCode(403);
  }

  @Test
  void aMovedFolderTakesItsGuardsAlongHoweverTheyAreSpelt() {
    account = NamedStores.account(Kind.BLIND);
    account.put(docs + "/team/secret/pay.txt", "salaries");
    Consumer anyone = Consumer.of(account, docs, "read");
    Consumer payroll = Consumer.of(account, docs + "/TEAM/Secret/", "read");

    assertThat(dav("MOVE", "/team/", "/crew/", "infinity").statusCode()).isEqualTo(201);
    anyone.http().get(account.path(docs + "/crew/secret/pay.txt")).then().statusCode(401);
    payroll.http().get(account.path(docs + "/crew/secret/pay.txt")).then().statusCode(200);
    owner().get(account.guardPath(docs + "/team/secret/")).then().statusCode(404);
  }

  @ParameterizedTest
  @CsvSource({
    "MOVE, /dir/a.txt, /dir/A.txt, infinity",
    "COPY, /dir/a.txt, /dir/A.txt, infinity",
    "MOVE, /dir/a.txt, /DIR, infinity",
    "MOVE, /dir/, /DIR/, infinity",
    "MOVE, /dir/, /DIR/inside/, infinity",
    "COPY, /dir/, /DIR/, 0"
  })
  void nothingIsMovedOntoItsOwnOtherSpelling(String method, String from, String to, String depth) {
    account = NamedStores.account(Kind.BLIND);
    account.put(docs + "/dir/a.txt", "the only copy");

    Response refusal = dav(method, from, to, depth);
    assertThat(refusal.statusCode()).isEqualTo(409);
    assertThat(refusal.asString()).contains("third name");
    assertThat(names(docs, "")).containsExactly("dir/a.txt");
  }

  @ParameterizedTest
  @CsvSource({"COPY", "MOVE"})
  void norThroughSwift(String method) {
    account = NamedStores.account(Kind.BLIND);
    String path = account.put(docs + "/a.txt", "the only copy");

    owner().header("Destination", docs + "/A.txt").request(method, path).then().statusCode(409);
    assertThat(owner().get(path).asString()).isEqualTo("the only copy");
  }

  @ParameterizedTest
  @CsvSource({"STRASSE/b.txt", "Stra\u00dfe"})
  void aNewNameThatTheStoreMightTakeForAnotherIsRefused(String other) {
    account = NamedStores.account(Kind.BLIND_BEHIND_RCLONE);
    account.put(docs + "/" + PercentCoding.encodePath("stra\u00dfe/a.txt"), "kept");

    String path = account.path(docs + "/" + PercentCoding.encodePath(other));
    owner().body("x").put(path).then().statusCode(409);
    owner().get(path).then().statusCode(404);
    assertThat(names(docs, "")).containsExactly("stra\u00dfe/a.txt");
  }

  @ParameterizedTest
  @CsvSource({"/COUNTERSIGN-parts-0", "/.Countersign-Uploads"})
  void theCpsOwnNamesHaveNoOtherSpelling(String container) {
    account = NamedStores.account(Kind.BLIND);
    owner().put(account.path(container)).then().statusCode(400);
    owner().get(account.path(container)).then().statusCode(400);
  }

  @Test
  void theProbeLeavesNothingInTheStore() throws IOException {
    account = NamedStores.account(Kind.BLIND);
    account.container(name);
    try (Stream<Path> files = Files.walk(NamedStores.blind().folder())) {
      assertThat(files.map(Path::toString)).noneMatch(path -> path.contains("probe"));
    }
  }

  @Test
  void aStoreThatCannotBeProbedIsReadOnlyUnderTheNamesThatItLists() throws IOException {
    account = NamedStores.account(Kind.BLIND_READ_ONLY);
    Path folder = NamedStores.readOnly().folder().resolve(name);
    Files.writeString(Files.createDirectories(folder.resolve("secret")).resolve("pay.txt"), "pay");
    Files.writeString(folder.resolve("100%25 a+b;c"), "odd");
    Consumer anyone = Consumer.of(account, docs, "read");
    Consumer payroll = Consumer.of(account, docs + "/Secret/", "read");

    String odd = account.path(docs + "/" + PercentCoding.encode("100%25 a+b;c"));
    assertThat(anyone.http().get(odd).asString()).isEqualTo("odd");
    // The guard may or may not be this folder's, so both it and the container's must be met.
    String listed = account.path(docs + "/secret/pay.txt");
    anyone.http().get(listed).then().statusCode(401);
    payroll.http().get(listed).then().statusCode(401);
    assertThat(payroll.http(anyone).get(listed).asString()).isEqualTo("pay");
    owner().get(account.path(docs + "/SECRET/pay.txt")).then().statusCode(404);
  }

  private RequestSpecification owner() {
    return account.asOwner();
  }

  private Response dav(String method, String from, String to, String depth) {
    String top = "/dav/" + account.name() + docs;
    return owner()
        .header("Destination", top + to)
        .header("Depth", depth)
        .request(method, top + from);
  }

  private List<String> names(String container, String query) {
    return owner()
        .get(account.path(container) + "?format=json&" + query)
        .jsonPath()
        .getList("name");
  }
}
