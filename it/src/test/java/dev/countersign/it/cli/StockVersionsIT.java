package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import io.restassured.response.Response;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** The {@code swift} command on a versioned container, as docs/versions.md shows it. */
@FullSuite
class StockVersionsIT extends StockClientTest {
  private static final String LARGE = "tree/dir/large.bin";

  @Test
  void swiftBringsBackALargeObjectThatItHasDeletedWithItsSegments() throws IOException {
    Needs.program("swift");
    String upload = "swift upload c " + LARGE + " --segment-size 100000";
    Finished refused = sh("swift post c -H 'X-Versions-Enabled: true'; " + upload);
    assertThat(refused.code()).isNotZero();
    assertThat(refused.err()).contains("enable versioning for c_segments");

    String listing =
        sh("swift post c_segments -H 'X-Versions-Enabled: true'; %s >&2; swift delete c %s >&2; swift list c --versions"
                .formatted(upload, LARGE))
            .succeeded();
    assertThat(stored("c")).isEmpty();
    String id = listing.lines().toList().get(1).strip().split(" +", -1)[3];
    assertThat(sh("swift download c %s --version-id %s -o -".formatted(LARGE, id)).succeeded())
        .isEqualTo(Files.readString(home.resolve(LARGE)));

    Response restored = account.asOwner().put(account.path("/c/" + LARGE + "?version-id=" + id));
    assertThat(restored.header("X-Object-Version-Id")).isNotBlank().isNotEqualTo(id);
    assertThat(stored("c")).containsExactly(LARGE);

    sh("swift delete --versions c").succeeded();
    account.asOwner().head(account.path("/c")).then().statusCode(404);
  }

  @Test
  void aSlipInTheHeaderDoesNotSuspendVersioning() {
    String path = account.container("c");
    account.asOwner().header("X-Versions-Enabled", "true").post(path).then().statusCode(204);
    account.asOwner().header("X-Versions-Enabled", "enabled").post(path).then().statusCode(400);
    account.asOwner().head(path).then().header("X-Versions-Enabled", "True");
  }
}
