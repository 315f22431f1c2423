package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.MODIFIED;
import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static dev.countersign.cp.store.ChecksumAlgorithm.CRC32;
import static dev.countersign.cp.store.ChecksumAlgorithm.CRC64NVME;
import static dev.countersign.cp.store.ChecksumAlgorithm.SHA1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.objects.multipart.Joining;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.ChecksumScheme;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.xml.Element;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each part has the CRC-32 of no bytes. That of those four zero bytes is 2144df1c, or IUTfHA==. */
class CompletionTest {
  private static final int FIVE_MIB = 5 << 20;
  private static final List<Part> STORED =
      List.of(part(1, FIVE_MIB), part(2, FIVE_MIB - 1), part(3, 1));

  private Optional<ChecksumScheme> scheme = Optional.empty();

  @Test
  void partsMayBeLeftOut() {
    assertThat(joining(named(1) + named(3), "x-amz-mp-object-size: " + (FIVE_MIB + 1)).parts())
        .containsExactly(STORED.get(0), STORED.get(2));
  }

  @Test
  void partsMustBeStoredAscendingAndLargeEnough() {
    assertThat(code(() -> joining(""))).isEqualTo("MalformedXML");
    assertThat(code(() -> joining(named(4)))).isEqualTo("InvalidPart");
    assertThat(code(() -> joining(named(1).replace("e1", "e2")))).isEqualTo("InvalidPart");
    assertThat(code(() -> joining(named(1).replace("AAAAAA==", "AAAAAQ=="))))
        .isEqualTo("InvalidPart");
    assertThat(code(() -> joining(named(1) + named(1)))).isEqualTo("InvalidPartOrder");
    assertThat(code(() -> joining(named(2) + named(3)))).isEqualTo("EntityTooSmall");
    assertThat(code(() -> joining(named(3), "x-amz-mp-object-size: 2")))
        .isEqualTo("InvalidArgument");
  }

  @ParameterizedTest
  @CsvSource({
    "'', AAAAAA==",
    "AAAAAA==, AAAAAA==",
    "IUTfHA==, IUTfHA==-1",
    "IUTfHA==-1, IUTfHA==-1"
  })
  void withNoSchemeAChecksumOfEitherTypeFollowsFromTheParts(String stated, String kept) {
    assertThat(joining(named(3), "x-amz-checksum-crc32: " + stated))
        .isEqualTo(Joining.of(STORED.subList(2, 3), Optional.of(new Checksum(CRC32, kept))));
  }

  @Test
  void aChecksumThatThePartsContradictIsRefused() {
    assertThat(code(() -> joining(named(3), "x-amz-checksum-crc32: AAAAAQ==")))
        .isEqualTo("BadDigest");
    assertThat(code(() -> joining(named(3), "x-amz-checksum-crc32: IUTfHA==-2")))
        .isEqualTo("BadDigest");
  }

  @Test
  void theSchemeOfTheStartAllowsNoOther() {
    scheme = Optional.of(new ChecksumScheme(CRC32, true));

    assertThat(joining(named(3)).checksum()).contains(new Checksum(CRC32, "IUTfHA==-1"));
    for (String other : List.of("crc32: AAAAAA==", "crc32c: IUTfHA==", "type: FULL_OBJECT")) {
      assertThat(code(() -> joining(named(3), "x-amz-checksum-" + other))).isEqualTo("BadDigest");
    }
  }

  @Test
  void aChecksumThatThePartsCannotTellIsHeldAgainstTheBytes() {
    Joining joining =
        joining(named(3), "x-amz-checksum-sha1: " + SHA1.of("right".getBytes(UTF_8)).value());

    assertThat(checked(joining, "right")).hasToString("right");
    assertThat(code(() -> checked(joining, "wrong"))).isEqualTo("BadDigest");
  }

  @Test
  void aStartMayAskOnlyForTheSchemesThatS3Has() {
    assertThat(schemeOf("crc32", "")).contains(new ChecksumScheme(CRC32, true));
    assertThat(schemeOf("CRC64NVME", "")).contains(new ChecksumScheme(CRC64NVME, false));
    assertThat(code(() -> schemeOf("CRC64NVME", "COMPOSITE"))).isEqualTo("InvalidRequest");
    assertThat(code(() -> schemeOf("SHA256", "FULL_OBJECT"))).isEqualTo("InvalidRequest");
    assertThat(code(() -> schemeOf("", "COMPOSITE"))).isEqualTo("InvalidRequest");
    assertThat(code(() -> schemeOf("CRC32", "BOTH"))).isEqualTo("InvalidRequest");
    assertThat(code(() -> schemeOf("ADLER", ""))).isEqualTo("InvalidRequest");
  }

  private static Optional<ChecksumScheme> schemeOf(String algorithm, String type) {
    return ChecksumHeaders.scheme(
        request(
            "POST a/c/o",
            "x-amz-checksum-algorithm: " + algorithm,
            "x-amz-checksum-type: " + type));
  }

  private static Buffer checked(Joining joining, String content) {
    return joining
        .check()
        .orElseThrow()
        .apply(Multi.createFrom().item(Buffer.buffer(content)))
        .collect()
        .last()
        .await()
        .indefinitely();
  }

  private Joining joining(String parts, String... headers) {
    Name name = Name.parse("a/c/o");
    MultipartUpload upload =
        new MultipartUpload(
            "id",
            name,
            name.containerName(),
            AttributeChanges.none().forNew(name),
            Protection.NONE,
            scheme,
            Optional.empty(),
            MODIFIED);
    Element body =
        Element.parse(
            ("<CompleteMultipartUpload>" + parts + "</CompleteMultipartUpload>").getBytes(UTF_8));
    return new Completion(request("POST a/c/o", headers), body).joining(upload, STORED);
  }

  private static String named(int number) {
    return "<Part><PartNumber>%d</PartNumber><ETag>\"e%d\"</ETag><ChecksumCRC32>AAAAAA==</ChecksumCRC32></Part>"
        .formatted(number, number);
  }

  private static Part part(int number, long size) {
    return new Part(
        number, "p" + number, size, "e" + number, Optional.of(CRC32.of(new byte[0])), MODIFIED);
  }
}
