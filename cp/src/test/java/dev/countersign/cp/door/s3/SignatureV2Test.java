package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.headers;
import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.countersign.cp.door.s3.UnverifiedSignature.Verified;
import dev.countersign.cp.testing.Beans;
import dev.countersign.service.http.Query;
import io.vertx.core.MultiMap;
import java.net.URI;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** botocore 1.43 made these links, with the key {@code KEY} and the secret {@code secret}. */
class SignatureV2Test {
  private static final Endpoints ENDPOINTS =
      new Endpoints(
          Beans.settings(
              Map.of("COUNTERSIGN_DATA_DIR", "data", "COUNTERSIGN_S3_DOMAINS", "s3.example")));

  private static final String BUCKET = "https://cp.example/s3/acme/docs";
  private static final String KEY = "AWSAccessKeyId=KEY&Expires=1900000000&Signature=";
  private static final String GET = KEY + "HuwA7kYuRVSDp2VB%2FmbJcAt05GM%3D";
  private static final String LIST = KEY + "f7IKOVIhtOIU%2BECjmFb9Ad37Eqo%3D";
  private static final String PUT =
      BUCKET
          + "/o?content-type=text%2Fplain&x-amz-meta-a=b%20c&"
          + KEY
          + "MP%2FeJWeGoh6YalmYJIWPzJd0NSY%3D";
  private static final String OF_VERSION = KEY + "MC%2BwKPfp%2FdhTgFdntuasPcCDtBw%3D";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GET https://docs.s3.example/o?" + GET,
        "GET " + BUCKET + "/o?" + GET,
        "GET " + BUCKET + "/a%20b/%C3%A9%2B.txt?" + KEY + "SybuK%2FRjBcOIxM0YND2WzMuM198%3D",
        "GET https://cp.example/docs/o?x-amz-security-token=to%2Fk%2Ben%3D&"
            + KEY
            + "pA48jQMUtj1JRrORL6+ZOF+Nncc=",
        "GET " + BUCKET + "/o?versionId=v1&response-content-type=a%2Fb&" + OF_VERSION,
        "GET "
            + BUCKET
            + "/o?versionId=v1&response-content-disposition=attachment%3B%20filename%3D%22R%26D%20%C3%A9.txt%22&"
            + KEY
            + "PfK1WyFRHulkbj66Zb2%2BeYT02%2Bg%3D",
        "GET " + BUCKET + "?list-type=2&encoding-type=url&" + LIST,
        "GET " + BUCKET + "?cors&" + KEY + "jxLsq%2FfX%2B7rDvWlShAk9HBt37mU%3D",
        "POST " + BUCKET + "/o?uploads&" + KEY + "ukWWHjWX1adqdCTlVDCnN95YpH0%3D",
        "PUT " + BUCKET + "/o?uploadId=u&partNumber=2&" + KEY + "PmlXPDLxabSGfvKbUWhdeBZfNiE%3D"
      })
  void aLinkHolds(String line) {
    Verified verified = verify(line, "acme");

    assertThat(verified.query().names()).doesNotContain("AWSAccessKeyId", "Expires", "Signature");
    assertThat(verified.payload().isPresigned()).isTrue();
  }

  @Test
  void theHeadersThatALinkCarriesCountAsSent() {
    MultiMap headers = verify("PUT " + PUT, "acme").headers();

    assertThat(headers.get("Content-Type")).isEqualTo("text/plain");
    assertThat(headers.get("x-amz-meta-a")).isEqualTo("b c");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "HEAD " + BUCKET + "/o?" + GET,
        "GET " + BUCKET + "/p?" + GET,
        "GET https://other.s3.example/o?" + GET,
        "GET " + BUCKET + "/o?tagging&" + GET,
        "GET " + BUCKET + "/o?attributes&" + GET,
        "GET " + BUCKET + "/o?versionId=v1&" + GET,
        "GET " + BUCKET + "/o?response-content-type=a%2Fb&" + OF_VERSION,
        "GET " + BUCKET + "?versions&" + LIST,
        "PUT " + PUT + "&retention",
        "PUT " + PUT + "&legal-hold",
        "PUT " + PUT + "&x-amz-copy-source=docs%2Fsecret"
      })
  void itHoldsForNoOtherOperation(String line) {
    assertThat(code(() -> verify(line, "acme"))).isEqualTo("SignatureDoesNotMatch");
  }

  @ParameterizedTest
  @ValueSource(strings = {"x-amz-copy-source: docs/secret", "Content-Type: text/html"})
  void itsHolderCanAddNoHeader(String header) {
    assertThat(code(() -> verify("PUT " + PUT, "acme", header))).isEqualTo("SignatureDoesNotMatch");
  }

  /** The signature of each of these is right. */
  @ParameterizedTest
  @CsvSource({
    "https://cp.example/s3/other/docs/o?" + GET + ", acme",
    BUCKET + "/o?" + GET + ", ''",
    BUCKET + "?prefix=p%2F&" + LIST + ", acme",
    BUCKET + "/o?response-content-type=a%2Fb%26versionId%3Dv1&" + OF_VERSION + ", acme"
  })
  void whatTheSignatureLeavesOpenIsRefused(String url, String keyAccount) {
    assertThat(code(() -> verify("GET " + url, keyAccount))).isEqualTo("AccessDenied");
  }

  @Test
  void aSignatureOfTheWholePathNamesItsAccount() {
    String signature = SignatureV2.sign("secret", "GET\n\n\n1900000000\n/s3/acme/docs/o");

    assertThatCode(() -> verify("GET " + BUCKET + "/o?" + KEY + signature, ""))
        .doesNotThrowAnyException();
    assertThat(
            code(() -> verify("GET https://s3.s3.example/acme/docs/o?" + KEY + signature, "other")))
        .isEqualTo("SignatureDoesNotMatch");
  }

  @Test
  void aLinkLastsUntilItExpires() {
    UnverifiedSignature link = UnverifiedSignature.read(headers(), Query.parse(GET)).orElseThrow();
    Instant end = Instant.ofEpochSecond(1_900_000_000);

    assertThatCode(() -> link.checkTime(end)).doesNotThrowAnyException();
    assertThat(code(() -> link.checkTime(end.plusSeconds(1)))).isEqualTo("AccessDenied");
  }

  @Test
  void aSignatureInAHeaderCoversItsDateAndItsAmzHeaders() {
    String date = "Thu, 31 Jan 2030 12:00:00 +0000";
    String signed = "GET\n\n\n\nx-amz-date:" + date + "\nx-amz-meta-a:1,2\n/docs/";
    String[] sent = {
      "Authorization: AWS KEY:" + SignatureV2.sign("secret", signed),
      "X-Amz-Meta-A: 1",
      "X-Amz-Date: " + date,
      "x-amz-meta-a: 2"
    };

    assertThat(verify("GET " + BUCKET + "?prefix=p", "acme", sent).payload().isPresigned())
        .isFalse();
    assertThat(code(() -> verify("GET " + BUCKET + "?encryption", "acme", sent)))
        .isEqualTo("SignatureDoesNotMatch");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Thu, 31 Jan 2030 12:15:01 GMT | RequestTimeTooSkewed",
        "Mon, 31 Jan 2030 11:44:59 +0000 | RequestTimeTooSkewed",
        "Fri, 07 Jul 1950 21:53:04 GMT | AccessDenied",
        "soon | AccessDenied"
      })
  void aRequestNeedsARecentDate(String date, String expected) {
    UnverifiedSignature claim =
        UnverifiedSignature.read(
                headers("Authorization: AWS KEY:x", "Date: " + date), Query.parse(""))
            .orElseThrow();

    assertThat(code(() -> claim.checkTime(Instant.parse("2030-01-31T12:00:00Z"))))
        .isEqualTo(expected);
  }

  private static Verified verify(String line, String keyAccount, String... headerLines) {
    String[] parts = line.split(" ", 2);
    URI url = URI.create(parts[1]);
    SentRequest request =
        new SentRequest(
            parts[0],
            ENDPOINTS.addressOf(url.getHost(), url.getRawPath()),
            Query.parse(Objects.toString(url.getRawQuery(), "")),
            headers(headerLines));
    return UnverifiedSignature.read(request.headers(), request.query())
        .orElseThrow()
        .verify(request, "secret", keyAccount);
  }
}
