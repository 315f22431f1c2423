package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Debian's {@code swift} and {@code rclone}, as an owner and with only a consumer's token. */
@FullSuite
class StockClientsIT extends StockClientTest {
  @ParameterizedTest
  @ValueSource(strings = {"owner", "consumer"})
  void swiftCarriesATreeWithSegments(String role) throws IOException {
    Needs.program("swift");
    String as = become(role, "--segments");
    sh(as + "swift upload c tree --segment-size 100000; swift download c -D back").succeeded();
    assertThat(tree("back/tree")).isEqualTo(tree("tree"));
    assertThat(stored("c_segments")).hasSize(3);

    assertThat(sh(as + "swift stat c tree/dir/large.bin; swift list c -p tree/dir/sub").succeeded())
        .contains("Content Length: 250000", "tree/dir/sub/é.txt");
    assertThat(
            sh(as + "swift copy -d /c/copy c 'tree/a b.txt' >&2; swift download c copy -o -")
                .succeeded())
        .isEqualTo("content of a b.txt");

    sh(as + "swift delete c tree/dir/large.bin copy").succeeded();
    assertThat(stored("c_segments")).isEmpty();
    assertThat(stored("c")).hasSize(6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"owner", "consumer"})
  void rcloneSyncsChecksMovesAndPurges(String role) throws IOException {
    Needs.program("rclone");
    String as = become(role, "--segments") + "r=" + REMOTE + "c; ";
    sh(as + "rclone sync tree $r/one; rclone check --download tree $r/one").succeeded();
    assertThat(stored("c_segments")).hasSize(3);

    sh(as + "rclone move $r/one $r/two; rclone sync $r/two back").succeeded();
    assertThat(tree("back")).isEqualTo(tree("tree"));
    assertThat(stored("c")).hasSize(7).allMatch(name -> name.startsWith("two/"));

    sh(as + "rclone purge $r/two").succeeded();
    assertThat(stored("c")).isEmpty();
    assertThat(stored("c_segments")).isEmpty();
  }

  @Test
  void anUnguardedSegmentsContainerIsNamedInTheError() {
    Needs.program("swift");
    Finished upload = sh(become("consumer", "") + "swift upload c tree/dir/large.bin -S 100000");
    assertThat(upload.code()).isNotZero();
    assertThat(upload.err()).contains("the _segments container needs a guard too");
    assertThat(stored("c")).isEmpty();
  }

  /** The start of a script that acts in this role. */
  private String become(String role, String guardFlags) {
    if (role.equals("owner")) {
      return "";
    }
    shareAndLeave(guardFlags, 300);
    return run("token @/c").succeeded();
  }
}
