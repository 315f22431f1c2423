package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@FullSuite
class WebDavStoreIT extends StoreContract {
  private final Path folder = Stores.share().folder().resolve(name);

  @Override
  Stores.Kind kind() {
    return Stores.Kind.WEBDAV;
  }

  @Override
  boolean takesAnyName() {
    return false;
  }

  @Test
  void objectsAreOrdinaryFiles() throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve("dir")).resolve("é.txt"), "theirs");
    assertThat(names("")).containsExactly("dir/é.txt");
    owner().get(url("dir/é.txt")).then().header("ETag", md5("theirs")).contentType("text/plain");

    put("dir/é.txt", "ours");
    assertThat(folder.resolve("dir/é.txt")).hasContent("ours");
    Files.writeString(folder.resolve("dir/é.txt"), "changed");
    owner().get(url("dir/é.txt")).then().header("ETag", md5("changed"));
  }

  @Test
  void aLargeFileHasNoChecksumUntilItHasBeenRead() throws IOException {
    String content = Texts.of("large", 17 << 20);
    Files.writeString(folder.resolve("large"), content);
    try (Owner raw = new Owner(account)) {
      assertThat(raw.send("GET", within + "/large").headers())
          .containsKey("countersign-unhashed")
          .doesNotContainKey("etag");
      await().until(() -> raw.send("HEAD", within + "/large").header("ETag").equals(md5(content)));
    }
  }

  @Test
  void anObjectsNameNeverTakesAFolderWithIt() {
    put("dir/guarded", "kept");
    owner().body("x").put(url("dir")).then().statusCode(409);
    owner().body("x").put(url("dir/guarded/below")).then().statusCode(409);
    owner().delete(url("dir")).then().statusCode(404);
    owner().delete(url("dir/")).then().statusCode(404);
    owner().get(url("dir")).then().statusCode(404);
    assertThat(text("dir/guarded")).isEqualTo("kept");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a//b", "/a", "a ", "e\u0301", "a/.countersign-folder"})
  void aNameThatAServerMightTakeForAnotherIsRefused(String object) {
    owner().body("x").put(url(object)).then().statusCode(400);
    owner().get(url(object)).then().statusCode(400);
  }
}
