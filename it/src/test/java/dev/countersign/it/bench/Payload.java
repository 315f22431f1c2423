package dev.countersign.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.RawHttp.Answer;
import dev.countersign.it.support.Testbed;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** An object that is made up as it is sent, and compared byte for byte as it comes back. */
final class Payload {
  static final double UNPACED = Double.POSITIVE_INFINITY;
  private static final int BLOCK_BYTES = 128 * 1024;
  private static final int BLOCKS_PER_MIB = 8;

  private final byte[] noise = new byte[BLOCK_BYTES];
  private final int blocks;
  private final String md5;

  Payload(int mib) {
    new Random(1).nextBytes(noise);
    blocks = mib * BLOCKS_PER_MIB;
    MessageDigest digest = Texts.newMd5();
    eachBlock(UNPACED, digest::update);
    md5 = HexFormat.of().formatHex(digest.digest());
  }

  int mib() {
    return blocks / BLOCKS_PER_MIB;
  }

  void upload(Account account, String path, double mibPerSecond) {
    try (Owner owner = new Owner(account)) {
      RawHttp upload = owner.begin("PUT", path, "Content-Length: " + (long) blocks * BLOCK_BYTES);
      eachBlock(mibPerSecond, upload::send);
      check(upload.read(), 201);
    }
  }

  void download(Account account, String path, double mibPerSecond) {
    try (Owner owner = new Owner(account)) {
      RawHttp download = owner.begin("GET", path);
      check(download.readHead(), 200);
      byte[] received = new byte[BLOCK_BYTES];
      eachBlock(
          mibPerSecond,
          expected -> {
            int count =
                Testbed.unchecked(() -> download.input().readNBytes(received, 0, BLOCK_BYTES));
            if (!Arrays.equals(received, 0, count, expected, 0, BLOCK_BYTES)) {
              throw new AssertionError(path + " came back short or changed");
            }
          });
    }
  }

  private void check(Answer answer, int status) {
    assertThat(answer.status()).as(answer.body()).isEqualTo(status);
    assertThat(answer.header("ETag")).isEqualTo(md5);
  }

  /** Each block bears its number, so that none can stand in for another. */
  private void eachBlock(double mibPerSecond, Consumer<byte[]> action) {
    byte[] block = noise.clone();
    long start = System.nanoTime();
    for (int number = 0; number < blocks; number++) {
      long due = start + (long) (1e9 * number / BLOCKS_PER_MIB / mibPerSecond);
      while (System.nanoTime() - due < 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      ByteBuffer.wrap(block).putInt(number);
      action.accept(block);
    }
  }
}
