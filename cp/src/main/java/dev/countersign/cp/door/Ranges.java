package dev.countersign.cp.door;

import dev.countersign.cp.store.ByteRange;
import dev.countersign.service.problem.Refusal.UnsatisfiableRange;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The {@code Range} header (RFC 9110 section 14), with Swift's bounds on wasteful ones. */
public final class Ranges {
  public static final int MAX_RANGES = 50;

  private static final String UNIT = "bytes=";
  private static final int MAX_OVERLAPS = 2;
  private static final int MAX_DESCENDING = 8;

  private Ranges() {}

  /**
   * The ranges to send; none when the header is malformed and so ignored. Refuses a range that
   * cannot be served.
   */
  public static List<ByteRange> parse(String header, long size) {
    String compact = header.replace(" ", "").toLowerCase(Locale.ROOT);
    if (!compact.startsWith(UNIT)) {
      return List.of();
    }
    List<Optional<ByteRange>> asked =
        Stream.of(compact.substring(UNIT.length()).split(",", -1))
            .map(spec -> ByteRange.parse(spec, size))
            .toList();
    // A suffix of an empty object is all of it, which only a 200 can express.
    if (asked.contains(Optional.<ByteRange>empty())
        || (size == 0 && compact.matches("bytes=-0*[1-9][0-9]*"))) {
      return List.of();
    }
    List<ByteRange> ranges =
        asked.stream().flatMap(Optional::stream).filter(range -> range.length() > 0).toList();
    if (ranges.isEmpty()) {
      throw new UnsatisfiableRange("no range lies within the object's " + size + " bytes", size);
    }
    if (ranges.size() > MAX_RANGES
        || overlaps(ranges) > MAX_OVERLAPS
        || (ranges.size() >= MAX_DESCENDING && descends(ranges))) {
      throw new UnsatisfiableRange(
          "ask for at most " + MAX_RANGES + " ranges, in ascending order and without overlaps",
          size);
    }
    return ranges;
  }

  static String contentRange(ByteRange range, long size) {
    return "bytes " + range.spec() + "/" + size;
  }

  private static int overlaps(List<ByteRange> ranges) {
    int pairs = 0;
    for (int i = 0; i < ranges.size(); i++) {
      for (ByteRange other : ranges.subList(0, i)) {
        pairs +=
            ranges.get(i).offset() < other.end() && other.offset() < ranges.get(i).end() ? 1 : 0;
      }
    }
    return pairs;
  }

  private static boolean descends(List<ByteRange> ranges) {
    return IntStream.range(1, ranges.size())
        .anyMatch(i -> ranges.get(i).offset() < ranges.get(i - 1).offset());
  }
}
