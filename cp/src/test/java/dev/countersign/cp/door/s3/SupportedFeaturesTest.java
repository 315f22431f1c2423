package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.headers;
import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.countersign.cp.store.ChecksumAlgorithm;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SupportedFeaturesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "X-Amz-Meta-K: v",
        "x-amz-acl: private",
        "x-amz-storage-class: STANDARD",
        "x-amz-tagging: ",
        "x-amz-object-annotation-directive: EXCLUDE",
        "x-amz-of-next-year: any",
        "X-Other: any"
      })
  void aHeaderThatAsksForWhatHoldsAnywayPasses(String header) {
    assertThatCode(() -> SupportedFeatures.checkHeaders(headers(header)))
        .doesNotThrowAnyException();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "X-Amz-Acl: public-read",
        "x-amz-grant-read: id=x",
        "x-amz-storage-class: GLACIER",
        "x-amz-if-match-initiated-time: now",
        "x-amz-server-side-encryption: AES256"
      })
  void aHeaderThatWouldBeIgnoredIsRefused(String header) {
    assertThat(code(() -> SupportedFeatures.checkHeaders(headers(header))))
        .isEqualTo("NotImplemented");
  }

  @ParameterizedTest
  @CsvSource({
    "x-amz-acl: public-ready, a: b",
    "x-amz-server-side-encryption: aes:kms, a: b",
    "x-amz-server-side-encryption: AES256, x-amz-server-side-encryption-aws-kms-key-id: k",
    "x-amz-server-side-encryption: AES256, x-amz-server-side-encryption-customer-algorithm: AES256"
  })
  void whatS3WouldRefuseTooIsAMistake(String header, String other) {
    assertThat(code(() -> SupportedFeatures.checkHeaders(headers(header, other))))
        .isEqualTo("InvalidArgument");
  }

  @Test
  void onlyAReadIgnoresAnUnknownParameter() {
    assertThatCode(() -> SupportedFeatures.only(request("GET a/c/o?v=3")))
        .doesNotThrowAnyException();
    assertThat(code(() -> SupportedFeatures.only(request("PUT a/c/o?v=3"))))
        .isEqualTo("NotImplemented");
    assertThat(code(() -> SupportedFeatures.only(request("GET a/c/o?torrent"))))
        .isEqualTo("NotImplemented");
  }

  @ParameterizedTest
  @CsvSource({
    "x-amz-expected-bucket-owner: %s, AccessDenied",
    "x-amz-source-expected-bucket-owner: %s, AccessDenied",
    "x-amz-grant-full-control: id=\"%s\", NotImplemented"
  })
  void onlyTheAccountIsAnOwner(String header, String expected) {
    Owner.checkHeaders(request("PUT a/c/o", header.formatted("a")));
    assertThat(code(() -> Owner.checkHeaders(request("PUT a/c/o", header.formatted("b")))))
        .isEqualTo(expected);
  }

  @Test
  void aParameterMustNotAskForAnotherOperation() {
    assertThatCode(
            () ->
                SupportedFeatures.only(
                    request("GET a/c/o?tagging&x-id=Get&X-Amz-Date=1&versionId=null"), "tagging"))
        .doesNotThrowAnyException();
    assertThat(code(() -> SupportedFeatures.only(request("PUT a/c/o?acl"), "tagging")))
        .isEqualTo("NotImplemented");
    assertThat(code(() -> SupportedFeatures.only(request("DELETE a/c/o?versionId=2"))))
        .isEqualTo("NotImplemented");
  }

  @Test
  void thereIsOneChecksumAtMost() {
    assertThat(ChecksumHeaders.sent(request("PUT a/c/o", "x-amz-trailer: X-Amz-Checksum-Sha1")))
        .contains(ChecksumAlgorithm.SHA1);
    assertThat(
            code(() -> ChecksumHeaders.sent(request("PUT a/c/o", "x-amz-trailer: x-amz-meta-k"))))
        .isEqualTo("NotImplemented");
    assertThat(
            code(
                () ->
                    ChecksumHeaders.sent(
                        request("PUT a/c/o", "x-amz-checksum-sha1: a", "x-amz-checksum-crc32: b"))))
        .isEqualTo("InvalidArgument");
  }
}
