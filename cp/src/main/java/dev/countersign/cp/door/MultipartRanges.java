package dev.countersign.cp.door;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Md5;
import dev.countersign.protocol.Secrets;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.stream.IntStream;

/** The framing of a {@code multipart/byteranges} answer. */
final class MultipartRanges {
  private final String boundary = Md5.of(Secrets.random(16).getBytes(UTF_8));
  private final Content content;
  private final List<ByteRange> ranges;
  private final String partType;

  private int current;
  private long sentOfCurrent;

  MultipartRanges(Content content, List<ByteRange> ranges, String partType) {
    this.content = content;
    this.ranges = ranges;
    this.partType = partType;
  }

  String contentType() {
    return "multipart/byteranges;boundary=" + boundary;
  }

  long length() {
    return IntStream.range(0, ranges.size())
            .mapToLong(i -> head(i).length() + ranges.get(i).length())
            .sum()
        + tail().length();
  }

  /** May be subscribed to once. */
  Multi<Buffer> body() {
    return content.read(ranges).map(this::framed).onCompletion().continueWith(tail());
  }

  private Buffer framed(Buffer chunk) {
    Buffer framed = sentOfCurrent == 0 ? head(current).appendBuffer(chunk) : chunk;
    sentOfCurrent += chunk.length();
    if (sentOfCurrent == ranges.get(current).length()) {
      current++;
      sentOfCurrent = 0;
    }
    return framed;
  }

  private Buffer head(int index) {
    String range = Ranges.contentRange(ranges.get(index), content.size());
    return Buffer.buffer(
        (index == 0 ? "" : "\r\n")
            + "--"
            + boundary
            + "\r\nContent-Type: "
            + partType
            + "\r\nContent-Range: "
            + range
            + "\r\n\r\n",
        ISO_8859_1.name());
  }

  private Buffer tail() {
    return Buffer.buffer("\r\n--" + boundary + "--");
  }
}
