package dev.countersign.cp.store;

import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code length} bytes from {@code offset} on. */
public record ByteRange(long offset, long length) {
  private static final Pattern SPEC = Pattern.compile("(\\d*)-(\\d*)");

  public static ByteRange all(long size) {
    return new ByteRange(0, size);
  }

  /**
   * Reads {@code first-last}, {@code first-} or {@code -suffix} (RFC 9110 section 14.1.2) against a
   * size. The result is empty if the text is malformed, and has no bytes if it cannot be satisfied.
   */
  public static Optional<ByteRange> parse(String spec, long size) {
    Matcher bounds = SPEC.matcher(spec);
    if (!bounds.matches() || spec.equals("-")) {
      return Optional.empty();
    }
    if (bounds.group(1).isEmpty()) {
      long length = Math.min(size, number(bounds.group(2)));
      return Optional.of(new ByteRange(size - length, length));
    }
    long first = number(bounds.group(1));
    long last = bounds.group(2).isEmpty() ? Long.MAX_VALUE : number(bounds.group(2));
    return last < first
        ? Optional.empty()
        : Optional.of(new ByteRange(first, Math.max(0, Math.min(last, size - 1) - first + 1)));
  }

  /** The ranges of bytes that are in memory. */
  public static Multi<Buffer> slices(Buffer bytes, List<ByteRange> ranges) {
    return Multi.createFrom()
        .iterable(ranges)
        .map(range -> bytes.slice((int) range.offset(), (int) range.end()));
  }

  /** The offset just past the range. */
  public long end() {
    return offset + length;
  }

  /** The range as {@code first-last}. */
  public String spec() {
    return offset + "-" + (end() - 1);
  }

  private static long number(String digits) {
    return new BigInteger(digits).min(BigInteger.valueOf(Long.MAX_VALUE)).longValue();
  }
}
