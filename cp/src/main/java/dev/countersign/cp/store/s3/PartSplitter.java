package dev.countersign.cp.store.s3;

import dev.countersign.cp.http.Chunks;
import dev.countersign.cp.store.Upload;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Cuts an upload into parts. Each is gathered before it is sent, so that it has a checksum and can
 * be sent again. When there is no room for that, an upload of known length is streamed instead.
 */
final class PartSplitter {
  private static final long SMALL_BYTES = 64 * 1024;
  private static final long SINGLE_BYTES = 16 << 20;
  static final long LARGEST_BYTES = 64 << 20;

  /** S3 wants 5 MiB at least, and some stores take only 1,000 parts. */
  private static final long SMALLEST_BYTES = 6 << 20;

  private static final int USUAL_MAX_PARTS = 1000;

  /**
   * Uploads of known and of unknown length may each hold a quarter of the heap, so that neither
   * kind starves the other.
   */
  private static final AtomicLong HELD_BY_SIZED = new AtomicLong();

  private static final AtomicLong HELD_BY_UNSIZED = new AtomicLong();

  private final Upload upload;
  private final Chunks body;
  private final AtomicLong allHeld;
  private final AtomicLong held = new AtomicLong();
  private final boolean gathers;
  private final long partBytes;
  private long left;

  PartSplitter(Upload upload) {
    this(upload, false);
  }

  private PartSplitter(Upload upload, boolean undivided) {
    this.upload = upload;
    body = new Chunks(upload.body());
    left = upload.length().orElse(Long.MAX_VALUE);
    boolean sized = upload.length().isPresent();
    allHeld = sized ? HELD_BY_SIZED : HELD_BY_UNSIZED;
    long usual = sized ? partBytesFor(left) : SMALLEST_BYTES;
    long wanted = undivided ? left : usual;
    gathers = !sized || wanted <= SMALL_BYTES || (wanted <= LARGEST_BYTES && hold(wanted));
    partBytes = gathers || undivided ? wanted : LARGEST_BYTES;
  }

  /** For an upload of known length that has to stay one part. */
  static PartSplitter undivided(Upload upload) {
    return new PartSplitter(upload, true);
  }

  static Failure noRoom() {
    return new Unavailable("too many uploads to this store are under way; try again");
  }

  /** Whether the first part is the whole upload. */
  boolean isWhole(PartBody first) {
    return upload.length().isPresent() ? left == 0 : first.length() < partBytes;
  }

  /** The next part, which is empty after the last. */
  Uni<PartBody> next() {
    if (upload.length().isEmpty()) {
      return nextOfUnknownLength();
    }
    long size = Math.min(partBytes, left);
    left -= size;
    // The last part reads on to the body's end, where the client's checksum may yet fail.
    Multi<Buffer> bytes = body.take(left == 0 ? size + 1 : size);
    if (!gathers && size > 0) {
      return Uni.createFrom().item(PartBody.streamed(bytes, size));
    }
    return bytes
        .collect()
        .in(() -> Buffer.buffer((int) size), Buffer::appendBuffer)
        .map(
            gathered -> {
              if (gathered.length() != size) {
                throw Payload.wrongLength();
              }
              return PartBody.inHand(gathered);
            });
  }

  void close() {
    body.cancel();
    release();
  }

  private Uni<PartBody> nextOfUnknownLength() {
    release();
    return body.take(partBytes)
        .invoke(
            chunk -> {
              if (!hold(chunk.length())) {
                throw new Unavailable(
                    "too many uploads of unknown length are under way; send Content-Length, or try again");
              }
            })
        .collect()
        .in(Buffer::buffer, Buffer::appendBuffer)
        .map(PartBody::inHand);
  }

  private static long partBytesFor(long length) {
    return length <= SINGLE_BYTES
        ? length
        : Math.min(LARGEST_BYTES, Math.max(SMALLEST_BYTES, length / USUAL_MAX_PARTS + 1));
  }

  private boolean hold(long bytes) {
    if (allHeld.addAndGet(bytes) > Runtime.getRuntime().maxMemory() / 4) {
      allHeld.addAndGet(-bytes);
      return false;
    }
    held.addAndGet(bytes);
    return true;
  }

  private void release() {
    allHeld.addAndGet(-held.getAndSet(0));
  }
}
