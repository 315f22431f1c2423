package dev.countersign.cp.store.swift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.ChecksumAlgorithm;
import dev.countersign.cp.store.Digests;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SwiftDigestsTest {
  private static final String MD5 = "0".repeat(32);

  @Test
  void theChecksumAndThePartsSizesComeBackForTheSameBytesAlone() {
    Digests digests = inParts(LongStream.of(7, 7, 7, 9, 1));
    Map<String, String> headers = SwiftDigests.headers(digests, MD5);

    assertThat(read(headers, MD5, 31)).isEqualTo(digests);
    assertThat(read(headers, "1".repeat(32), 31)).isEqualTo(Digests.NONE);
    assertThat(read(headers, MD5, 30).parts()).isEmpty();
  }

  @Test
  void partsThatDoNotFitInAValueAreLeftOut() {
    Digests digests = inParts(LongStream.rangeClosed(1, 100));

    assertThat(read(SwiftDigests.headers(digests, MD5), MD5, 5050))
        .isEqualTo(Digests.of(digests.checksum()));
  }

  private static Digests read(Map<String, String> headers, String md5, long size) {
    return SwiftDigests.read(name -> headers.getOrDefault(name, ""), md5, size);
  }

  private static Digests inParts(LongStream sizes) {
    return new Digests(
        Optional.of(ChecksumAlgorithm.SHA512.of(new byte[0])),
        Optional.empty(),
        Optional.of("id"),
        sizes.mapToObj(size -> new Digests.Part(size, Optional.empty())).toList());
  }
}
