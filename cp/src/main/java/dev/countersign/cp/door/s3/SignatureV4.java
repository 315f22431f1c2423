package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.http.Query;
import io.vertx.core.MultiMap;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * AWS Signature Version 4.
 *
 * @param scope {@code date/region/s3/aws4_request}
 * @param expiresIn how long a presigned URL lasts; empty when the signature is in a header
 */
record SignatureV4(
    String accessKeyId,
    String scope,
    String date,
    List<String> signedHeaders,
    String signature,
    String sessionToken,
    Optional<Duration> expiresIn)
    implements UnverifiedSignature {
  static final String ALGORITHM = "AWS4-HMAC-SHA256";

  private static final Duration MAX_PRESIGNED = Duration.ofDays(7);
  private static final Pattern HEADER =
      Pattern.compile(
          ALGORITHM + " +Credential=([^, ]+), *SignedHeaders=([^, ]+), *Signature=([^, ]+)");
  private static final Pattern CREDENTIAL =
      Pattern.compile("([^/]+)/(([0-9]{8})/[^/]*/s3/aws4_request)");
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  record Credential(String accessKeyId, String scope) {
    static Credential parse(String text, String date) {
      Matcher parts = CREDENTIAL.matcher(text);
      if (!parts.matches() || !date.matches(parts.group(3) + "T[0-9]{6}Z")) {
        throw malformed(
            "the credential must be KEY/DAY/REGION/s3/aws4_request, with the day of X-Amz-Date");
      }
      return new Credential(parts.group(1), parts.group(2));
    }
  }

  static void checkAlgorithm(String name) {
    if (!name.equals(ALGORITHM)) {
      throw S3Error.NOT_IMPLEMENTED.exception("the only algorithm of version 4 is " + ALGORITHM);
    }
  }

  static SignatureV4 ofLink(Query query) {
    checkAlgorithm(query.get("X-Amz-Algorithm"));
    return of(
        query.get("X-Amz-Credential"),
        query.get("X-Amz-Date"),
        query.get("X-Amz-SignedHeaders"),
        query.get("X-Amz-Signature"),
        query.get("X-Amz-Security-Token"),
        Optional.of(lifetime(query.get("X-Amz-Expires"))));
  }

  static SignatureV4 ofHeader(String authorization, MultiMap headers) {
    checkAlgorithm(authorization.split(" ", 2)[0]);
    Matcher parts = HEADER.matcher(authorization);
    if (!parts.matches()) {
      throw malformed("Authorization needs Credential, SignedHeaders and Signature");
    }
    return of(
        parts.group(1),
        requireNonNullElse(headers.get("x-amz-date"), ""),
        parts.group(2),
        parts.group(3),
        requireNonNullElse(headers.get("x-amz-security-token"), ""),
        Optional.empty());
  }

  boolean isPresigned() {
    return expiresIn.isPresent();
  }

  @Override
  public void checkTime(Instant now) {
    Instant signed;
    try {
      signed = Instant.from(DATE.parse(date));
    } catch (DateTimeException e) {
      throw malformed("X-Amz-Date is no valid time");
    }
    if (expiresIn.filter(lifetime -> now.isAfter(signed.plus(lifetime))).isPresent()) {
      throw UnverifiedSignature.expired();
    }
    if (signed.isAfter(now.plus(MAX_SKEW))
        || (!isPresigned() && signed.isBefore(now.minus(MAX_SKEW)))) {
      throw UnverifiedSignature.skewed();
    }
  }

  /** It covers the host and the path, and so the account. */
  @Override
  public Verified verify(SentRequest request, String secret, String keyAccount) {
    Signatures signatures = new Signatures(this, secret);
    signatures.checkRequest(
        request.method(), request.address().path(), request.query(), request.headers());
    String hash = signatures.payloadHash(request.query(), request.headers());
    S3Payload payload =
        new S3Payload(hash, isPresigned(), Optional.of(signatures), Optional.empty());
    return new Verified(request.query(), request.hoistedHeaders(), payload);
  }

  @Override
  public String toString() {
    return "a signature of " + date;
  }

  private static SignatureV4 of(
      String credential,
      String date,
      String signedHeaders,
      String signature,
      String sessionToken,
      Optional<Duration> expiresIn) {
    Credential parsed = Credential.parse(credential, date);
    return new SignatureV4(
        parsed.accessKeyId(),
        parsed.scope(),
        date,
        List.of(signedHeaders.split(";", -1)),
        signature,
        sessionToken,
        expiresIn);
  }

  private static Duration lifetime(String seconds) {
    if (seconds.matches("-[0-9]+")) {
      throw UnverifiedSignature.expired();
    }
    if (!seconds.matches("[0-9]{1,6}") || Long.parseLong(seconds) > MAX_PRESIGNED.toSeconds()) {
      throw malformed(
          "X-Amz-Expires must be a number of seconds, up to " + MAX_PRESIGNED.toSeconds());
    }
    return Duration.ofSeconds(Long.parseLong(seconds));
  }

  private static S3Exception malformed(String detail) {
    return S3Error.AUTHORIZATION_MALFORMED.exception(detail);
  }
}
