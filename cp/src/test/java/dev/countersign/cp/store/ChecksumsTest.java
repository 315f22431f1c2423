package dev.countersign.cp.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ChecksumsTest {
  /** A CRC's published check value is that of these nine digits. */
  @ParameterizedTest
  @CsvSource({
    "CRC32, cbf43926",
    "CRC32C, e3069283",
    "CRC64NVME, ae8b14860a799888",
    "SHA1, f7c3bc1d808e0473",
    "SHA256, 15e2b0d3c33891eb",
    "SHA512, d9e6762dd1c8eaf6"
  })
  void eachAlgorithmGivesItsCheckValue(ChecksumAlgorithm algorithm, String start) {
    Checksum checksum = algorithm.of("123456789".getBytes(US_ASCII));

    assertThat(HexFormat.of().formatHex(checksum.bytes()))
        .startsWith(start)
        .hasSize(2 * algorithm.bytes());
    assertThat(Checksum.decode(checksum.encoded())).contains(checksum);
  }

  @ParameterizedTest
  @EnumSource(names = {"CRC32", "CRC32C", "CRC64NVME"})
  void theCrcsOfPartsCombineIntoThatOfTheWhole(ChecksumAlgorithm algorithm) {
    byte[] whole = new byte[70_001];
    new Random(1).nextBytes(whole);
    List<Digests.Part> parts =
        Stream.of(
                new int[] {0, 1},
                new int[] {1, 1},
                new int[] {1, 4097},
                new int[] {4097, whole.length})
            .map(bounds -> part(algorithm, Arrays.copyOfRange(whole, bounds[0], bounds[1])))
            .toList();

    assertThat(new ChecksumScheme(algorithm, false).over(parts)).contains(algorithm.of(whole));
  }

  /** CRC-32 gives 0 for no bytes, and 2144df1c for four zero bytes. */
  @Test
  void aCompositeChecksumIsThatOfThePartsChecksums() {
    List<Digests.Part> parts = List.of(part(ChecksumAlgorithm.CRC32, new byte[0]));

    assertThat(new ChecksumScheme(ChecksumAlgorithm.CRC32, true).over(parts))
        .contains(new Checksum(ChecksumAlgorithm.CRC32, "IUTfHA==-1"));
  }

  @Test
  void nothingFollowsFromOtherChecksumsOrFromTheHashesOfParts() {
    List<Digests.Part> parts = List.of(part(ChecksumAlgorithm.SHA1, new byte[1]));

    assertThat(new ChecksumScheme(ChecksumAlgorithm.SHA1, false).over(parts)).isEmpty();
    assertThat(new ChecksumScheme(ChecksumAlgorithm.SHA256, true).over(parts)).isEmpty();
  }

  private static Digests.Part part(ChecksumAlgorithm algorithm, byte[] bytes) {
    return new Digests.Part(bytes.length, Optional.of(algorithm.of(bytes)));
  }
}
