package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.RawHttp.Answer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Mounts a small tmpfs, which needs root. */
@FullSuite
class FullDiskIT {
  private static final String KEPT = Texts.of("kept", 100_000);

  @Test
  void aFullDiskGives507LosesNothingAndRecovers(@TempDir Path disk) {
    Finished mount =
        Finished.run(
            Needs.program("mount"), "-t", "tmpfs", "-o", "size=4m", "tmpfs", disk.toString());
    Needs.that(mount.code() == 0, "a tmpfs cannot be mounted: " + mount.err().strip());

    try (Cp cp = Cp.create().plainHttp().with("COUNTERSIGN_DATA_DIR", disk).start()) {
      Account account = cp.newAccount();
      account.put("/c/kept", KEPT);
      try (Owner owner = new Owner(account)) {
        assertFull(owner.put("/c/kept", Texts.of("too large", 16 << 20)));
        int fillers = fill(owner, "/c/large", 1 << 20) + fill(owner, "/c/small", 50_000);
        fillers += fill(owner, "/c/tiny", 1);
        assertFull(owner.put("/c/kept", "x"));
        assertFull(owner.send("COPY", "/c/kept", "Destination: /c/copy"));

        assertThat(owner.send("MOVE", "/c/kept", "Destination: /c/moved").status()).isEqualTo(201);
        assertThat(owner.read("/c/moved")).isEqualTo(KEPT);
        assertThat(owner.totals("/c").get(0)).isEqualTo(fillers + 1);
        new DataFolder(cp).assertOneFileForEachObject();

        assertThat(owner.send("DELETE", "/c/large0").status()).isEqualTo(204);
        owner.store("/c/again", KEPT);
        assertThat(owner.read("/c/again")).isEqualTo(KEPT);
      }
    } finally {
      Finished.run("umount", disk.toString()).succeeded();
    }
  }

  /** Stores objects until one is refused, and says how many fitted. */
  private static int fill(Owner owner, String prefix, int size) {
    for (int count = 0; count < 100; count++) {
      Answer answer = owner.put(prefix + count, Texts.of(count, size));
      if (answer.status() != 201) {
        assertFull(answer);
        return count;
      }
    }
    throw new AssertionError("the disk does not fill");
  }

  private static void assertFull(Answer answer) {
    assertThat(answer.status()).isEqualTo(507);
    assertThat(answer.body()).contains("disk is full");
  }
}
