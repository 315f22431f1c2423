package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.door.DoorFixtures;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.ChecksumAlgorithm;
import dev.countersign.cp.store.Digests;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Reads by part number, and GetObjectAttributes. */
class KeyDownloadsTest {
  private static final Content PLAIN = DoorFixtures.content(Map.of());
  private static final Digests DIGESTS =
      new Digests(
          crc("whole-3"),
          Optional.of("e-3"),
          Optional.of("id"),
          List.of(
              new Digests.Part(5, crc("a")),
              new Digests.Part(3, crc("b")),
              new Digests.Part(2, crc("c"))));
  private static final Content IN_PARTS = withDigests(false);

  @Test
  void aPartHasItsOwnRangeAndChecksum() {
    assertThat(select("2", IN_PARTS))
        .isEqualTo(new KeyDownloads.Selected(new ByteRange(5, 3), crc("b")));
    assertThat(select("1", PLAIN).range()).isEqualTo(ByteRange.all(10));
  }

  @Test
  void aPartMustExistAndComeWithNoRange() {
    assertThat(code(() -> select("4", IN_PARTS))).isEqualTo("InvalidPart");
    assertThat(code(() -> select("2", PLAIN))).isEqualTo("InvalidPart");
    assertThat(code(() -> select("0", IN_PARTS))).isEqualTo("InvalidArgument");
    assertThat(code(() -> select("1", IN_PARTS, "Range: bytes=0-1"))).isEqualTo("InvalidRequest");
  }

  @Test
  void theDigestsOfAManifestAreNotThoseOfItsSegments() {
    assertThat(attributes(withDigests(true), "ETag,Checksum,ObjectParts"))
        .hasToString("{\"ETag\":\"abc-1\"}");
  }

  @Test
  void attributesAreThoseThatWereAskedFor() {
    assertThat(attributes(IN_PARTS, "ETag, Checksum"))
        .hasToString(
            "{\"ETag\":\"e-3\",\"Checksum\":{\"ChecksumCRC32\":\"whole-3\",\"ChecksumType\":\"COMPOSITE\"}}");
    assertThat(code(() -> attributes(PLAIN, "Colour"))).isEqualTo("InvalidArgument");
    assertThat(code(() -> ObjectAttributes.describe(request("GET a/c/o"), PLAIN)))
        .isEqualTo("InvalidArgument");
  }

  @Test
  void partsComeInPages() {
    assertThat(page("1").toString().replace("\"", ""))
        .isEqualTo(
            "{PartsCount:3,PartNumberMarker:1,NextPartNumberMarker:2,MaxParts:1,IsTruncated:true,"
                + "Part:[{PartNumber:2,Size:3,ChecksumCRC32:b}]}");
    assertThat(page("2").path("IsTruncated").asBoolean()).isFalse();
    assertThat(code(() -> page("-1"))).isEqualTo("InvalidArgument");
  }

  private static JsonNode page(String marker) {
    S3Request request =
        request(
            "GET a/c/o",
            "x-amz-object-attributes: ObjectParts",
            "x-amz-max-parts: 1",
            "x-amz-part-number-marker: " + marker);
    return ObjectAttributes.describe(request, IN_PARTS).path("ObjectParts");
  }

  private static Object attributes(Content content, String wanted) {
    return ObjectAttributes.describe(
        request("GET a/c/o", "x-amz-object-attributes: " + wanted), content);
  }

  private static KeyDownloads.Selected select(String number, Content content, String... headers) {
    return KeyDownloads.select(request("GET a/c/o?partNumber=" + number, headers), content);
  }

  private static Content withDigests(boolean joined) {
    return Etags.marked(
        new Content(PLAIN.stored().withDigests(DIGESTS), 10, "abc", joined, PLAIN.source()));
  }

  private static Optional<Checksum> crc(String value) {
    return Optional.of(new Checksum(ChecksumAlgorithm.CRC32, value));
  }
}
