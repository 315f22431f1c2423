package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.MODIFIED;
import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.xml.Element;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompletionTest {
  private static final int FIVE_MIB = 5 << 20;
  private static final List<Part> STORED =
      List.of(part(1, FIVE_MIB), part(2, FIVE_MIB - 1), part(3, 1));

  @Test
  void partsMayBeLeftOut() {
    assertThat(completion(named(1) + named(3), "x-amz-mp-object-size: " + (FIVE_MIB + 1)).parts())
        .containsExactly(STORED.get(0), STORED.get(2));
  }

  @Test
  void partsMustBeStoredAscendingAndLargeEnough() {
    assertThat(code(() -> completion(""))).isEqualTo("MalformedXML");
    assertThat(code(() -> completion(named(4)))).isEqualTo("InvalidPart");
    assertThat(code(() -> completion(named(1).replace("e1", "e2")))).isEqualTo("InvalidPart");
    assertThat(code(() -> completion(named(1).replace("AAAAAA==", "AAAAAQ=="))))
        .isEqualTo("InvalidPart");
    assertThat(code(() -> completion(named(1) + named(1)))).isEqualTo("InvalidPartOrder");
    assertThat(code(() -> completion(named(2) + named(3)))).isEqualTo("EntityTooSmall");
    assertThat(code(() -> completion(named(3), "x-amz-mp-object-size: 2")))
        .isEqualTo("InvalidArgument");
  }

  /** CRC-32 gives cbf43926 for the nine digits, and 2144df1c for four zero bytes. */
  @ParameterizedTest
  @ValueSource(strings = {"y/Q5Jg==", "IUTfHA==", "IUTfHA==-1"})
  void aChecksumIsThatOfTheWholeOrOfThePartsChecksums(String checksum) {
    assertThat(joinNineDigits(checksum)).hasToString("123456789");
  }

  @Test
  void anyOtherChecksumFailsTheContent() {
    assertThat(code(() -> joinNineDigits("AAAAAA=="))).isEqualTo("BadDigest");
  }

  private static Buffer joinNineDigits(String checksum) {
    return completion(named(3), "x-amz-checksum-crc32: " + checksum)
        .checking(Multi.createFrom().item(Buffer.buffer("123456789")))
        .collect()
        .last()
        .await()
        .indefinitely();
  }

  private static Completion completion(String parts, String... headers) {
    Element body =
        Element.parse(
            ("<CompleteMultipartUpload>" + parts + "</CompleteMultipartUpload>").getBytes(UTF_8));
    return Completion.of(request("POST a/c/o", headers), body, STORED);
  }

  private static String named(int number) {
    return "<Part><PartNumber>%d</PartNumber><ETag>\"e%d\"</ETag><ChecksumCRC32>AAAAAA==</ChecksumCRC32></Part>"
        .formatted(number, number);
  }

  private static Part part(int number, long size) {
    return new Part(number, "p" + number, size, "e" + number, "CRC32:AAAAAA==", MODIFIED);
  }
}
