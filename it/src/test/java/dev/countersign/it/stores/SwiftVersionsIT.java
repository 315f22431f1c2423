package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The store contract in a container where Swift keeps versions, and so stores symlinks. */
@FullSuite
class SwiftVersionsIT extends StoreContract {
  @Override
  Stores.Kind kind() {
    return Stores.Kind.SWIFT;
  }

  @Override
  boolean keepsVersions() {
    return true;
  }

  @BeforeEach
  void keepVersions() {
    Peer.write(within, Map.of("X-Versions-Enabled", "true"), "");
    Peer.send("HEAD", within, Map.of(), "").then().header("X-Versions-Enabled", "True");
  }

  @ParameterizedTest
  @CsvSource({"true,false", "true,true", "false,false", "false,true"})
  void aUsersSymlinkIsNeitherFollowedNorShown(boolean versioned, boolean isStatic) {
    put("secret/o", "hidden");
    String links = versioned ? within : "/" + Testbed.unique("links");
    account.container(links.substring(1));
    Map<String, String> link = new HashMap<>(Map.of("X-Symlink-Target", name + "/secret/o"));
    if (isStatic) {
      link.put("X-Symlink-Target-Etag", md5("hidden"));
    }
    Peer.write(links + "/open/link", link, "");
    assertThat(Peer.read(links + "/open/link")).isEqualTo("hidden");
    Consumer consumer = Consumer.of(account, links + "/open/", "read write delete list");
    String path = account.path(links + "/open/link");

    assertThat(consumer.http().get(path).then().statusCode(409).extract().asString())
        .doesNotContain("secret");
    consumer.http().header("X-Object-Meta-A", "1").post(path).then().statusCode(409);
    consumer
        .http()
        .header("Destination", links + "/open/loot")
        .request("COPY", path)
        .then()
        .statusCode(409);
    assertThat(
            consumer
                .http()
                .body("[{\"path\":\"" + links + "/open/link\"}]")
                .put(path + "-s?multipart-manifest=put")
                .statusCode())
        .isIn(400, 409);
    consumer
        .http()
        .header("X-Object-Manifest", links.substring(1) + "/open/link")
        .put(account.path(links + "/open/dynamic"))
        .then()
        .statusCode(201);
    assertThat(consumer.http().get(account.path(links + "/open/dynamic")).asString())
        .doesNotContain("hidden");
    assertThat(
            consumer
                .http()
                .get(account.path(links + "?format=json&prefix=open/"))
                .then()
                .statusCode(200)
                .extract()
                .asString())
        .doesNotContain("secret");

    consumer.http().body("mine").put(path).then().statusCode(201);
    consumer.http().delete(path).then().statusCode(204);
    assertThat(text("secret/o")).isEqualTo("hidden");
  }

  @Test
  void oldVersionsStayInSwift() {
    put("o", "old");
    String old = Peer.send("HEAD", within + "/o", Map.of(), "").header("X-Object-Version-Id");
    put("o", "new");

    assertThat(owner().get(url("o") + "?version-id=" + old).asString()).isEqualTo("old");
    owner().delete(url("o")).then().statusCode(204);
    owner().get(url("o")).then().statusCode(404);
    owner().get(account.path("/%00versions%00" + name)).then().statusCode(412);
    assertThat(owner().get(account.path("?format=plain")).asString()).doesNotContain("versions\0");
    assertThat(Peer.read(within + "/o?version-id=" + old)).isEqualTo("old");
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-Versions-Location", "X-History-Location"})
  void anArchiveOfTheOlderKindIsClosed(String header) {
    String docs = "/" + Testbed.unique("docs");
    String archive = "/" + Testbed.unique("archive");
    Peer.write(archive, Map.of(), "");
    Peer.write(docs, Map.of(header, archive.substring(1)), "");
    account.put(docs + "/secret/pay", "old");
    String current = account.put(docs + "/secret/pay", "new");
    String old = account.path(archive + "/" + Peer.read(archive + "?format=plain").strip());
    Consumer consumer = Consumer.of(account, archive + "/", "read write delete list");

    assertThat(old).contains("secret/pay/");
    consumer.http().get(old).then().statusCode(409);
    consumer.http().body("planted").put(old).then().statusCode(409);
    consumer.http().delete(old).then().statusCode(409);
    for (String query : List.of("limit=9", "delimiter=/", "prefix=00asecret/x", "marker=00at")) {
      consumer.http().get(account.path(archive + "?" + query)).then().statusCode(409);
    }
    assertThat(owner().get(current).asString()).isEqualTo("new");
  }

  @Test
  void namesThatOnlyResembleAnArchivesAreServed() {
    put("2024/1700000000.00000", "x");
    assertThat(names("delimiter=/")).containsExactly("2024/");
    assertThat(text("2024/1700000000.00000")).isEqualTo("x");
  }
}
