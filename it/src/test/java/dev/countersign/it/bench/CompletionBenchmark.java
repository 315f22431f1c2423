package dev.countersign.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Crowd;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.PartUpload;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.PrivateFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import software.amazon.awssdk.core.sync.ResponseTransformer;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/**
 * The time and the disk space that completing a multipart upload takes on the local store, and how
 * fast its object is then read. {@code -Dbench.mib} sets its size.
 */
@FullSuite
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class CompletionBenchmark {
  private static final int MIB = Integer.getInteger("bench.mib", 5120);
  private static final int SENDERS = 4;

  private final Table table =
      new Table(
          "completion",
          "Object, MiB",
          "Parts",
          "Completion, s",
          "Most extra disk, MiB",
          "GET, MiB/s");

  @Test
  void withTheSmallestPartsAndWithLargeOnes() throws IOException {
    Cp cp = Bench.cp();
    try (cp) {
      Account account = cp.start().newAccount();
      account.container("c");
      try (S3Client s3 = S3Door.ofOwner(account).client()) {
        measure(cp, s3, 5);
        measure(cp, s3, 40);
      }
    } finally {
      PrivateFiles.deleteTree(cp.dataDir());
    }
  }

  private void measure(Cp cp, S3Client s3, int partMib) {
    PartUpload upload = PartUpload.start(s3, "c", "o");
    CompletedPart[] parts = send(upload, "x".repeat(partMib << 20), MIB / partMib);
    long freeBefore = freeBytes(cp);

    CompletableFuture<Double> completion =
        CompletableFuture.supplyAsync(() -> Bench.seconds(() -> upload.complete(parts)));
    long leastFree = freeBefore;
    while (!completion.isDone()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
      leastFree = Math.min(leastFree, freeBytes(cp));
    }

    int mib = parts.length * partMib;
    table.row(
        mib,
        parts.length,
        completion.join(),
        (freeBefore - leastFree) / 1048576.0,
        mib / Bench.seconds(() -> read(s3, mib)));
    s3.deleteObject(request -> request.bucket("c").key("o"));
  }

  private static CompletedPart[] send(PartUpload upload, String content, int count) {
    CompletedPart[] parts = new CompletedPart[count];
    Crowd.start(
            SENDERS,
            sender -> {
              for (int i = sender; i < count; i += SENDERS) {
                parts[i] = upload.part(i + 1, content);
              }
            })
        .join();
    return parts;
  }

  private static void read(S3Client s3, long mib) {
    long length =
        s3.getObject(
                get -> get.bucket("c").key("o"),
                ResponseTransformer.toOutputStream(OutputStream.nullOutputStream()))
            .contentLength();
    assertThat(length).isEqualTo(mib << 20);
  }

  private static long freeBytes(Cp cp) {
    return Testbed.unchecked(() -> Files.getFileStore(cp.dataDir()).getUsableSpace());
  }
}
