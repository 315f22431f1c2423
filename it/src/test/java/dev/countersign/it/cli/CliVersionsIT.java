package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class CliVersionsIT extends CommandTest {
  @Test
  void aConsumerReadsAndRestoresVersionsAndOnlyTheOwnerRemovesThem() {
    share("read list write delete");
    account.container("c_segments");
    assertThat(lines("versions status @/c")).containsExactly("off");
    assertThat(run("versions enable @/c").err()).contains("/c and ", "/c_segments");
    assertThat(lines("versions status @/c_segments")).containsExactly("enabled");
    login(alice);
    pipe("second", "put - @/c/o").succeeded();
    pipe("another name", "put - @/c/o2").succeeded();
    run("rm @/c/o").succeeded();

    JsonNode history = json("versions ls @/c/o");
    assertThat(history.findValuesAsText("delete_marker")).containsExactly("true", "false", "false");
    List<String> ids = history.findValuesAsText("version_id");
    assertThat(lines("versions ls @/c/o").get(0)).contains(ids.get(0), "deleted");
    assertThat(lines("get @/c/o - --version-id " + ids.get(2))).containsExactly("hello");
    run("cp @/c/o @/c/old --version-id " + ids.get(2)).succeeded();
    assertThat(lines("get @/c/old -")).containsExactly("hello");
    run("restore @/c/o").succeeded();
    assertThat(lines("get @/c/o -")).containsExactly("second");
    run("restore @/c/o --version-id " + ids.get(2)).succeeded();
    refused(2, "restore @/c/o --version-id ''");
    assertThat(lines("get @/c/o -")).containsExactly("hello");

    refused(4, "versions rm @/c/o " + ids.get(1));
    refused(4, "versions suspend @/c");
    run("versions rm --as owner @/c/o " + ids.get(1)).succeeded();
    refused(5, "get @/c/o - --version-id " + ids.get(1));
    assertThat(refused(5, "versions ls @/c/none")).contains("no versions");
    assertThat(refused(2, "get -r @/c/ --version-id null")).contains("takes no -r");
  }

  @Test
  void aFolderGoesBackToHowItWasAtATime() {
    account.container("c");
    run("versions enable @/c").succeeded();
    List.of("a", "b", "untouched").forEach(name -> account.put("/c/f/" + name, "good"));
    Instant then = Instant.now();
    await().until(() -> Instant.now().getEpochSecond() > then.getEpochSecond());
    List.of("f/a", "f/ransom", "outside", "outside")
        .forEach(name -> account.put("/c/" + name, "bad"));
    run("rm @/c/f/b").succeeded();

    assertThat(json("restore -r @/c/f --at " + then).path("objects").asInt()).isEqualTo(2);

    assertThat(List.of("a", "b", "untouched", "ransom"))
        .map(name -> run("get @/c/f/" + name + " -").succeeded())
        .containsExactly("good", "good", "good", "bad");
  }
}
