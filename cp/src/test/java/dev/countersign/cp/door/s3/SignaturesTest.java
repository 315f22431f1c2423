package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.headers;
import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.countersign.service.http.Query;
import io.vertx.core.MultiMap;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The keys, requests and signatures are the examples of AWS's reference for Signature Version 4.
 */
class SignaturesTest {
  private static final String SECRET = "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY";
  private static final String CREDENTIAL =
      "AKIAIOSFODNN7EXAMPLE/20130524/us-east-1/s3/aws4_request";
  private static final Instant SIGNED_AT = Instant.parse("2013-05-24T00:00:00Z");
  private static final String HOST = "Host: examplebucket.s3.amazonaws.com";
  private static final String AUTHORIZATION =
      "AWS4-HMAC-SHA256 Credential="
          + CREDENTIAL
          + ",SignedHeaders=host;range;x-amz-content-sha256;x-amz-date,Signature=f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41";
  private static final String PRESIGNED =
      "X-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-Credential="
          + CREDENTIAL
          + "&X-Amz-Date=20130524T000000Z&X-Amz-Expires=86400&X-Amz-SignedHeaders=host"
          + "&X-Amz-Signature=aeeed9bbccd4d02ee5c0109b86d86835f995330da4c265957d157751f604d404";

  private final MultiMap signed =
      headers(
          HOST,
          "Range: bytes=0-9",
          "x-amz-content-sha256: e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
          "x-amz-date: 20130524T000000Z",
          "Authorization: " + AUTHORIZATION);

  @ParameterizedTest
  @ValueSource(strings = {"/test.txt", "/%74est.txt"})
  void aSignatureInAHeaderOrInTheQueryHolds(String path) {
    assertThatCode(() -> check("GET", path, "", signed)).doesNotThrowAnyException();
    assertThatCode(() -> check("GET", path, PRESIGNED, headers(HOST))).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @CsvSource({
    "PUT, /test.txt, '', bytes=0-9",
    "GET, /Test.txt, '', bytes=0-9",
    "GET, /test.txt, tagging, bytes=0-9",
    "GET, /test.txt, '', bytes=0-99"
  })
  void itHoldsForNoOtherRequest(String method, String path, String query, String range) {
    assertThat(code(() -> check(method, path, query, signed.set("Range", range))))
        .isEqualTo("SignatureDoesNotMatch");
  }

  @Test
  void theHolderOfAPresignedUrlCanAddNothing() {
    assertThat(
            code(
                () ->
                    check("GET", "/test.txt", PRESIGNED, headers(HOST, "X-Amz-Copy-Source: b/k"))))
        .isEqualTo("AccessDenied");
    assertThat(code(() -> check("GET", "/test.txt", "X-Amz-Expires=1&" + PRESIGNED, headers(HOST))))
        .isEqualTo("InvalidArgument");
    assertThat(
            code(
                () ->
                    check("GET", "/test.txt", PRESIGNED.replace("86400", "86401"), headers(HOST))))
        .isEqualTo("SignatureDoesNotMatch");
  }

  @ParameterizedTest
  @CsvSource({
    "AWS4-HMAC-SHA256, AWS, InvalidArgument",
    "HMAC-SHA256, ECDSA-P256-SHA256, NotImplemented",
    "AWS4-HMAC-SHA256, Bearer, AccessDenied",
    "/s3/, /ec2/, AuthorizationHeaderMalformed",
    "20130524, 20130525, AuthorizationHeaderMalformed",
    "Signature=, Sig=, AuthorizationHeaderMalformed",
    "host;, '', AccessDenied"
  })
  void aMalformedAuthorizationIsRefused(String part, String replacement, String expected) {
    signed.set("Authorization", AUTHORIZATION.replace(part, replacement));

    assertThat(code(() -> check("GET", "/test.txt", "", signed))).isEqualTo(expected);
  }

  @Test
  void aRequestIsSignedOnceAndForAWeekAtMost() {
    assertThat(code(() -> read(PRESIGNED, signed))).isEqualTo("AuthorizationHeaderMalformed");
    assertThat(read(PRESIGNED.replace("86400", "604800"), headers()).expiresIn())
        .contains(Duration.ofDays(7));
    assertThat(code(() -> read(PRESIGNED.replace("86400", "604801"), headers())))
        .isEqualTo("AuthorizationHeaderMalformed");
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 1})
  void theClientsClockMayBeOffByFifteenMinutes(int sign) {
    SignatureV4 signature = read("", signed);

    assertThatCode(() -> signature.checkTime(SIGNED_AT.plusSeconds(sign * 900L)))
        .doesNotThrowAnyException();
    assertThat(code(() -> signature.checkTime(SIGNED_AT.plusSeconds(sign * 901L))))
        .isEqualTo("RequestTimeTooSkewed");
  }

  @Test
  void aPresignedUrlLastsAsLongAsItSays() {
    SignatureV4 signature = read(PRESIGNED, headers());

    assertThatCode(() -> signature.checkTime(SIGNED_AT.plusSeconds(86_400)))
        .doesNotThrowAnyException();
    assertThat(code(() -> signature.checkTime(SIGNED_AT.plusSeconds(86_401))))
        .isEqualTo("AccessDenied");
  }

  private static SignatureV4 read(String query, MultiMap headers) {
    return (SignatureV4) UnverifiedSignature.read(headers, Query.parse(query)).orElseThrow();
  }

  private static void check(String method, String path, String query, MultiMap headers) {
    new Signatures(read(query, headers), SECRET)
        .checkRequest(method, path, Query.parse(query), headers);
  }
}
