package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stores;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

@FullSuite
class SwiftStoreIT extends StoreContract {
  @Override
  Stores.Kind kind() {
    return Stores.Kind.SWIFT;
  }

  @Test
  void dataIsSharedWithThoseWhoUseSwiftItself() {
    Peer.write(within + "/before", Map.of("X-Object-Meta-A", "1"), "old");
    owner().get(url("before")).then().header("X-Object-Meta-A", "1").header("ETag", md5("old"));
    put("a b/ours", "new");
    assertThat(Peer.read(within + "/a%20b/ours")).isEqualTo("new");
  }

  @Test
  void manifestsThatWereThereBeforeCarryNobodyPastAGuard() {
    Peer.write(within + "/secret/1", Map.of(), "hidden");
    Peer.write(within + "/open/dynamic", Map.of("X-Object-Manifest", name + "/secret/"), "");
    Peer.write(
        within + "/open/static?multipart-manifest=put",
        Map.of(),
        "[{\"path\":\"" + within + "/secret/1\"}]");
    Consumer consumer = Consumer.of(account, within + "/open/", "read write delete");

    for (String object : List.of("open/dynamic", "open/static")) {
      assertThat(text(object)).isEqualTo("hidden");
      consumer.http().get(url(object)).then().statusCode(403);
      consumer
          .http()
          .header("Destination", within + "/open/loot")
          .request("COPY", url(object))
          .then()
          .statusCode(403);
    }
    consumer.http().get(url("open/static") + "?multipart-manifest=get").then().statusCode(403);
    consumer
        .http()
        .delete(url("open/static") + "?multipart-manifest=delete")
        .then()
        .statusCode(403);
    assertThat(Peer.read(within + "/secret/1")).isEqualTo("hidden");
  }

  @Test
  void swiftsOwnSecretsStayThere() {
    Peer.write(
        within,
        Map.of(
            "X-Container-Meta-Temp-URL-Key",
            "needle",
            "X-Container-Read",
            "needle:user",
            "X-Container-Sync-Key",
            "needle"),
        "");
    owner().header("X-Container-Meta-A", "1").post(container).then().statusCode(204);

    assertThat(owner().head(container).headers().toString()).doesNotContain("needle", "AUTH_");
    Peer.send("HEAD", within, Map.of(), "")
        .then()
        .header("X-Container-Meta-Temp-Url-Key", "needle")
        .header("X-Container-Meta-A", "1");
  }
}
