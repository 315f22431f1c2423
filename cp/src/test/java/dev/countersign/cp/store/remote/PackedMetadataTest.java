package dev.countersign.cp.store.remote;

import static dev.countersign.cp.store.Attributes.METADATA_PREFIX;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.MetadataLimits;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PackedMetadataTest {
  private static final String FIRST_PIECE = METADATA_PREFIX + "countersign-packed-0";

  static Stream<Map<String, String>> beyondSwift() {
    return Stream.of(
        Map.of(METADATA_PREFIX + "n", "é: ".repeat(511), "expires", "0"),
        Map.of(METADATA_PREFIX + "n".repeat(2048), ""),
        Map.of(METADATA_PREFIX + "a_b", "1", METADATA_PREFIX + "a-b", "2"),
        Map.of(FIRST_PIECE, "YTpi"),
        IntStream.range(100, 500).boxed().collect(toMap(i -> METADATA_PREFIX + i, i -> "vv")));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("beyondSwift")
  void whatS3AllowsFitsIntoSwiftAndComesBack(Map<String, String> headers) {
    Map<String, String> packed = PackedMetadata.pack(headers);

    assertThat(packed).matches(MetadataLimits::fitsSwift).isNotEqualTo(headers);
    assertThat(PackedMetadata.unpack(packed)).isEqualTo(headers);
  }

  @Test
  void whatSwiftCanKeepStaysLegibleThere() {
    Map<String, String> headers =
        Map.of(METADATA_PREFIX + "short", "é", METADATA_PREFIX + "long", "v".repeat(257));

    assertThat(PackedMetadata.pack(headers)).containsEntry(METADATA_PREFIX + "short", "é");
  }

  /** The last two are a line with no colon, and one with a carriage return. */
  @ParameterizedTest
  @ValueSource(strings = {"no base64", "A", "YWJj", "YToN"})
  void aPieceThatMakesNoSenseIsShownAsItIs(String piece) {
    assertThat(PackedMetadata.unpack(Map.of(FIRST_PIECE, piece)))
        .isEqualTo(Map.of(FIRST_PIECE, piece));
  }
}
