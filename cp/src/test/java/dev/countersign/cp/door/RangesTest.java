package dev.countersign.cp.door;

import static dev.countersign.cp.door.DoorFixtures.content;
import static dev.countersign.cp.door.DoorFixtures.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.ByteRange;
import io.vertx.core.buffer.Buffer;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RangesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bytes=0-4|0-4",
        "bytes=7-|7-9",
        "bytes=-3|7-9",
        "bytes=-30|0-9",
        "BYTES = 2-99999999999999999999|2-9",
        "bytes=5-6, 0-0|5-6 0-0",
        "bytes=0-1,10-|0-1"
      })
  void rangesAreCutToTheObject(String header, String expected) {
    assertThat(Ranges.parse(header, 10))
        .map(ByteRange::spec)
        .containsExactly(expected.split(" ", -1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"lines=0-1", "bytes=", "bytes=-", "bytes=5-4", "bytes=0-1,", "bytes=0-1,x"})
  void aMalformedHeaderIsIgnored(String header) {
    assertThat(Ranges.parse(header, 10)).isEmpty();
  }

  @Test
  void aSuffixOfAnEmptyObjectIsAllOfIt() {
    assertThat(Ranges.parse("bytes=-1", 0)).isEmpty();
    assertThat(refusal(() -> Ranges.parse("bytes=0-", 0))).startsWith("416");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "bytes=10-",
        "bytes=-0",
        "bytes=0-5,1-5,2-5",
        "bytes=7-7,6-6,5-5,4-4,3-3,2-2,1-1,0-0"
      })
  void rangesThatAreOutsideOrWastefulAreRefused(String header) {
    assertThat(refusal(() -> Ranges.parse(header, 10))).startsWith("416");
  }

  @Test
  void thereMayBeFiftyRanges() {
    assertThat(Ranges.parse(singleBytes(50), 100)).hasSize(50);
    assertThat(refusal(() -> Ranges.parse(singleBytes(51), 100)))
        .startsWith("416 ask for at most 50");
  }

  @Test
  void severalRangesAreFramedInABodyOfTheAnnouncedLength() {
    MultipartRanges parts =
        new MultipartRanges(content(Map.of()), Ranges.parse("bytes=0-1,-1", 10), "text/plain");
    String boundary = parts.contentType().replace("multipart/byteranges;boundary=", "");

    String body =
        parts.body().subscribe().asStream().map(Buffer::toString).collect(Collectors.joining());

    assertThat(body).hasSize((int) parts.length());
    assertThat(body.replace(boundary, "B").replace("\r\n", "|"))
        .isEqualTo(
            "--B|Content-Type: text/plain|Content-Range: bytes 0-1/10||01|--B|Content-Type: text/plain|Content-Range: bytes 9-9/10||9|--B--");
  }

  private static String singleBytes(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> i + "-" + i)
        .collect(Collectors.joining(",", "bytes=", ""));
  }
}
