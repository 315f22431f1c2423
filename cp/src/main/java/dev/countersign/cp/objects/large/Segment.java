package dev.countersign.cp.objects.large;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Md5;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.Optional;

/** One entry of a static large object's manifest. */
public sealed interface Segment {
  /** How many bytes it adds to the whole. */
  long length();

  /** Its share of the text whose MD5 is the whole's ETag. */
  String etagPart();

  /** Bytes that stand in the manifest itself. */
  record Inline(Buffer data) implements Segment {
    @Override
    public long length() {
      return data.length();
    }

    @Override
    public String etagPart() {
      return Md5.of(data.getBytes());
    }
  }

  /**
   * A range of another object, which is itself a static large object when {@code nested}.
   *
   * @param versionId empty for a dynamic large object's segment, which is whatever is current
   */
  record Stored(
      Name name,
      Optional<String> versionId,
      long size,
      String etag,
      ByteRange range,
      boolean nested,
      String contentType,
      Instant modified)
      implements Segment {
    @Override
    public long length() {
      return range.length();
    }

    @Override
    public String etagPart() {
      return isPartial() ? etag + ":" + range.spec() + ";" : etag;
    }

    boolean isPartial() {
      return range.length() != size;
    }
  }
}
