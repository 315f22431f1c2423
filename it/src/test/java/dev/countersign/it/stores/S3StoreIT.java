package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stores;
import java.util.Map;
import org.junit.jupiter.api.Test;

@FullSuite
class S3StoreIT extends StoreContract {
  @Override
  Stores.Kind kind() {
    return Stores.Kind.S3;
  }

  @Test
  void dataIsSharedWithThoseWhoUseTheStoreItself() {
    put("o", "ours");
    assertThat(Peer.read(within + "/o")).isEqualTo("ours");

    Peer.write(within + "/o", Map.of("X-Object-Meta-A", "1"), "theirs");
    owner().get(url("o")).then().header("X-Object-Meta-A", "1").header("ETag", md5("theirs"));
  }

  @Test
  void aLargeBodyGoesInPartsAndAFailedOneLeavesNone() {
    String content = Texts.of("large", 70 << 20);
    String length = "Content-Length: " + content.length();
    try (Owner raw = new Owner(account)) {
      assertThat(
              raw.begin("PUT", within + "/o", length, "ETag: " + md5("other"))
                  .send(content)
                  .read()
                  .status())
          .isEqualTo(422);
      assertThat(Peer.read(within + "+segments")).isEmpty();

      raw.store(within + "/o", content);
      assertThat(Peer.read(within + "+segments").lines()).hasSize(12);
      assertThat(md5(raw.read(within + "/o"))).isEqualTo(md5(content));
    }
  }

  @Test
  void aSegmentsContainerHasOneNameOnly() {
    account.put(within + "_segments/o", "part");
    assertThat(owner().get(account.path("?format=plain&prefix=" + name)).asString().lines())
        .containsExactly(name, name + "_segments");
    owner().get(container + "--segments/o").then().statusCode(400);
    assertThat(owner().put(account.path("/No_Bucket")).then().statusCode(400).extract().asString())
        .contains("3 to 63");
  }
}
