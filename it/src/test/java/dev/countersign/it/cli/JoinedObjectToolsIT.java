package dev.countersign.it.cli;

import static dev.countersign.it.support.PartUpload.FIVE_MIB;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.PartUpload;
import dev.countersign.it.support.S3Door;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.s3.S3Client;

/** Tools that check MD5s, with an object that came in S3's parts and so has none. */
@FullSuite
class JoinedObjectToolsIT extends StockClientTest {
  @BeforeEach
  void uploadInParts() throws IOException {
    account.container("c");
    write("original/o", FIVE_MIB + "tail");
    try (S3Client s3 = S3Door.ofOwner(account).client()) {
      PartUpload.start(s3, "c", "o").finish(FIVE_MIB, "tail");
    }
  }

  @Test
  void swiftDownloadsCopiesReplacesAndDeletesIt() {
    Needs.program("swift");
    sh("""
        swift download c o -o back; cmp back original/o
        swift copy -d /c/copy c o; swift download c copy -o back; cmp back original/o
        swift upload --skip-identical --object-name o c original/o
        swift delete c o copy
        """)
        .succeeded();
    assertThat(stored("c")).isEmpty();
  }

  @Test
  void rcloneCopiesChecksAndMovesItAsSwift() {
    Needs.program("rclone");
    sh("r="
            + REMOTE
            + "c\n"
            + """
        rclone copy $r back; cmp back/o original/o
        rclone check original $r
        rclone moveto $r/o $r/moved
        """)
        .succeeded();
    assertThat(stored("c")).containsExactly("moved");
  }

  @Test
  void theCommandGetsAndMigratesIt() {
    run("get @/c/o " + home.resolve("back")).succeeded();
    run("migrate @/c @/d").succeeded();
    assertThat(json("migrate @/c @/d").path("unchanged").asInt()).isEqualTo(1);
    run("get @/d/o " + home.resolve("migrated")).succeeded();

    sh("cmp back original/o; cmp migrated original/o").succeeded();
  }
}
