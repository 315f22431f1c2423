package dev.countersign.cp.objects;

import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Digests;
import dev.countersign.cp.store.ObjectInfo;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.function.Function;

/**
 * An object as its reader sees it: for a large object, its segments joined. It holds no resource
 * until its bytes are subscribed to.
 *
 * @param joined whether the bytes come from segments, in which case the ETag is not their MD5
 */
public record Content(
    ObjectInfo stored,
    long size,
    String etag,
    boolean joined,
    Function<List<ByteRange>, Multi<Buffer>> source) {
  /** The ranges one after another, with no buffer spanning two. */
  public Multi<Buffer> read(List<ByteRange> ranges) {
    return source.apply(ranges);
  }

  /** Those of the stored object tell nothing of its segments. */
  public Digests digests() {
    return joined ? Digests.NONE : stored.digests();
  }

  public Content withEtag(String other) {
    return new Content(stored, size, other, joined, source);
  }

  public Multi<Buffer> readAll() {
    return read(List.of(ByteRange.all(size)));
  }
}
