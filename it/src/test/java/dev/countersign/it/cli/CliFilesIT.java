package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CliFilesIT extends CommandTest {
  private static final Map<String, String> FILES =
      Map.of("a+b 100%;.txt", "one", "deep/er/é😀", "two", "deep/empty", "", "-dash", "four");

  @BeforeEach
  void makeContainer() {
    account.container("c");
  }

  @Test
  void aTreeGoesUpAroundAndDownUnchanged() throws IOException {
    for (Map.Entry<String, String> file : FILES.entrySet()) {
      write("in/" + file.getKey(), file.getValue());
    }
    Files.createSymbolicLink(home.resolve("in/link"), write("secret", "private"));
    assertThat(json("put -r in @/c/up"))
        .isEqualTo(Json.parse("{\"objects\":4,\"bytes\":10,\"failed\":0}"));
    assertThat(lines("ls @/c/up")).containsExactly("up/-dash", "up/a+b 100%;.txt", "up/deep/");
    run("mkdir @/d").succeeded();
    run("cp -r @/c/up @/d").succeeded();
    run("mv -r @/d @/c/moved").succeeded();
    run("get -r @/c/moved").succeeded();
    assertThat(tree("moved")).isEqualTo(FILES);
    assertThat(lines("ls @/d")).isEmpty();
  }

  @Test
  void aFolderThatHoldsALargeObjectAndItsSegmentsIsNotMoved() {
    for (String folder : List.of("static", "dynamic", "nested")) {
      account.put("/c/" + folder + "/1", "joined");
    }
    putManifest("/c/static/large", "/c/static/1");
    putManifest("/c/outside/inner", "/c/nested/1");
    putManifest("/c/nested/large", "/c/outside/inner");
    account
        .asOwner()
        .header("X-Object-Manifest", "c/dynamic/1")
        .body("")
        .put(account.path("/c/dynamic/large"))
        .then()
        .statusCode(201);

    for (String folder : List.of("static", "dynamic", "nested")) {
      assertThat(refused(6, "mv -r @/c/" + folder + " @/c/moved")).contains(folder + "/large");
    }
    assertThat(lines("ls @/c")).doesNotContain("moved/");

    run("mv -r @/c/outside @/c/moved").succeeded();
    run("cp -r @/c/dynamic @/c/moved").succeeded();
    run("rm -r @/c/dynamic").succeeded();
    assertThat(lines("get @/c/moved/inner -")).containsExactly("joined");
    assertThat(lines("get @/c/moved/large -")).containsExactly("joined");
  }

  private void putManifest(String object, String segment) {
    account
        .asOwner()
        .body("[{\"path\":\"" + segment + "\"}]")
        .put(account.path(object + "?multipart-manifest=put"))
        .then()
        .statusCode(201);
  }

  @Test
  void oneObjectGoesByEitherFormOfItsName() throws IOException {
    write("a b.txt", "text");
    run("put 'a b.txt' @/c/dir/ --content-type text/x-note").succeeded();
    run("cp " + cp.url() + "/v1/@/c/dir/a%20b.txt @/c/a%20b").succeeded();
    run("get @/c/a%20b out/").succeeded();
    assertThat(tree("out")).isEqualTo(Map.of("a%20b", "text"));
    JsonNode entry = json("ls @/c/a%20b").get(0);
    assertThat(entry.path("url").asText()).endsWith("/c/a%2520b");
    assertThat(entry.path("content_type").asText()).startsWith("text/x-note");
    assertThat(lines("ls -l @/c/dir"))
        .singleElement()
        .asString()
        .matches(" +4  20\\S+Z  dir/a b.txt");
  }

  @Test
  void aConsumerPipesInAndOut() {
    share("read write");
    login(alice);
    pipe("piped", "put - @/c/new").succeeded();
    assertThat(run("get @/c/new -").succeeded()).isEqualTo("piped");
  }

  @Test
  void aRecursiveGetSkipsWhatWouldLeaveItsTarget() throws IOException {
    for (String name :
        List.of("../escaped", "a/../../escaped", "link/escaped", "file-link", "good")) {
      account.put("/c/" + name, "new");
    }
    write("outside/kept", "old");
    Files.createDirectory(home.resolve("target"));
    Files.createSymbolicLink(home.resolve("target/link"), home.resolve("outside"));
    Files.createSymbolicLink(home.resolve("target/file-link"), home.resolve("outside/kept"));
    assertThat(refused(1, "get -r @/c target")).contains("Downloaded 1 object, 3 B; 4 failed");
    assertThat(tree(""))
        .containsOnlyKeys("outside/kept", "target/file-link", "target/good")
        .containsEntry("outside/kept", "old");
  }

  @Test
  void aRecursiveGetGoesOnPastAStricterObject() throws IOException {
    Policy policy = share("read list");
    account.put("/c/board", "secret");
    account.guard("/c/board", policy.allows("read", 9));
    login(alice);
    assertThat(refused(4, "get -r @/c out")).contains("/c/board: ");
    assertThat(tree("out")).isEqualTo(Map.of("o", "hello"));
  }

  @Test
  void rmTakesAFolderAndNotItsNamesakes() {
    for (String name : List.of("foo/x", "foo/y/z", "foobar", "solo")) {
      account.put("/c/" + name, "x");
    }
    run("rm -r @/c/foo @/c/solo").succeeded();
    assertThat(lines("ls -r @/c")).containsExactly("foobar");
    refused(6, "rm @/c");
    run("rm -r @/c/").succeeded();
    assertThat(lines("ls")).containsExactly("c");
    run("rm -r @/c").succeeded();
    assertThat(json("ls")).isEmpty();
  }

  @Test
  void aMoveNeverOverwritesItsOwnSource() {
    account.put("/c/a/x", "outer");
    account.put("/c/a/a/x", "inner");
    refused(2, "mv -r @/c/a @/c/a/b");
    refused(2, "mv @/c/a/x @/c/a/");
    assertThat(refused(2, "mv -r @/c/a @/c")).contains("part of the source");
    assertThat(run("get @/c/x -").out() + run("get @/c/a/a/x -").out()).isEqualTo("outerinner");
  }

  @Test
  void mistakesHaveTheirCodesAndChangeNothing() throws IOException {
    write("dir/file", "old");
    assertThat(refused(5, "get @/c/missing dir/file")).contains("/c/missing");
    assertThat(refused(1, "put dir/file missing @/c")).contains("missing: no such file");
    assertThat(refused(2, "put dir @/c")).contains("-r");
    assertThat(refused(2, "get @/c")).contains("-r");
    refused(2, "put - @/c");
    refused(2, "rm -r @");
    refused(2, "mkdir @/c/folder");
    refused(5, "put dir/file @/nowhere");
    refused(5, "ls @/c/missing");
    assertThat(tree("dir")).isEqualTo(Map.of("file", "old"));
    assertThat(lines("ls @/c")).isEmpty();
  }
}
