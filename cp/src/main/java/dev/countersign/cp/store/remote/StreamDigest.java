package dev.countersign.cp.store.remote;

import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.security.MessageDigest;
import java.util.Optional;

/** The size and the MD5 of one stream, known once it has ended. */
public final class StreamDigest {
  private final MessageDigest digest = Md5.start();
  private long size;
  private String md5 = "";

  /** The same bytes, but with a failure for their end if they do not have the expected MD5. */
  public Multi<Buffer> checking(Multi<Buffer> bytes, Optional<String> expected) {
    return bytes
        .invoke(
            chunk -> {
              digest.update(chunk.getBytes());
              size += chunk.length();
            })
        .onCompletion()
        .call(
            () -> {
              md5 = Md5.finish(digest);
              return expected.orElse(md5).equalsIgnoreCase(md5)
                  ? Uni.createFrom().voidItem()
                  : Uni.createFrom().failure(new ChecksumMismatch());
            });
  }

  public long size() {
    return size;
  }

  public String md5() {
    return md5;
  }
}
