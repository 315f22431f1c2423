package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.http.Query;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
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
 * What a request says about its own signature (AWS Signature Version 4), not yet checked.
 *
 * @param scope {@code date/region/s3/aws4_request}
 * @param expiresIn how long a presigned URL lasts; empty when the signature is in a header
 */
record UnverifiedSignature(
    String accessKeyId,
    String scope,
    String date,
    List<String> signedHeaders,
    String signature,
    String sessionToken,
    Optional<Duration> expiresIn) {
  static final String ALGORITHM = "AWS4-HMAC-SHA256";

  private static final Duration MAX_SKEW = Duration.ofMinutes(15);
  private static final Duration MAX_PRESIGNED = Duration.ofDays(7);
  private static final Pattern HEADER =
      Pattern.compile(
          ALGORITHM + " +Credential=([^, ]+), *SignedHeaders=([^, ]+), *Signature=([^, ]+)");
  private static final Pattern CREDENTIAL =
      Pattern.compile("([^/]+)/(([0-9]{8})/[^/]*/s3/aws4_request)");
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  static boolean isIn(HttpServerRequest request) {
    return requireNonNullElse(request.getHeader("Authorization"), "").startsWith("AWS")
        || requireNonNullElse(request.query(), "").contains("X-Amz-Algorithm=");
  }

  static UnverifiedSignature read(MultiMap headers, Query query) {
    String authorization = requireNonNullElse(headers.get("Authorization"), "");
    boolean presigned = query.has("X-Amz-Algorithm");
    if (presigned && !authorization.isEmpty()) {
      throw malformed("sign either in the query or in a header");
    }
    if (!presigned && !authorization.startsWith("AWS") && !query.has("AWSAccessKeyId")) {
      throw S3Error.ACCESS_DENIED.exception(
          "sign the request with credentials from: countersign s3-credentials");
    }
    if (presigned
        ? !query.get("X-Amz-Algorithm").equals(ALGORITHM)
        : !authorization.startsWith(ALGORITHM + " ")) {
      throw S3Error.NOT_IMPLEMENTED.exception("the only signature is " + ALGORITHM);
    }
    if (presigned) {
      return of(
          query.get("X-Amz-Credential"),
          query.get("X-Amz-Date"),
          query.get("X-Amz-SignedHeaders"),
          query.get("X-Amz-Signature"),
          query.get("X-Amz-Security-Token"),
          Optional.of(lifetime(query.get("X-Amz-Expires"))));
    }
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

  void checkTime(Instant now) {
    Instant signed;
    try {
      signed = Instant.from(DATE.parse(date));
    } catch (DateTimeException e) {
      throw malformed("X-Amz-Date is no valid time");
    }
    if (expiresIn.filter(lifetime -> now.isAfter(signed.plus(lifetime))).isPresent()) {
      throw S3Error.ACCESS_DENIED.exception("the presigned URL has expired");
    }
    if (signed.isAfter(now.plus(MAX_SKEW))
        || (!isPresigned() && signed.isBefore(now.minus(MAX_SKEW)))) {
      throw S3Error.TIME_SKEWED.exception(
          "the request's time is more than 15 minutes from the CP's");
    }
  }

  @Override
  public String toString() {
    return "a signature of " + date;
  }

  private static UnverifiedSignature of(
      String credential,
      String date,
      String signedHeaders,
      String signature,
      String sessionToken,
      Optional<Duration> expiresIn) {
    Matcher parts = CREDENTIAL.matcher(credential);
    if (!parts.matches() || !date.matches(parts.group(3) + "T[0-9]{6}Z")) {
      throw malformed(
          "the credential must be KEY/DAY/REGION/s3/aws4_request, with the day of X-Amz-Date");
    }
    return new UnverifiedSignature(
        parts.group(1),
        parts.group(2),
        date,
        List.of(signedHeaders.split(";", -1)),
        signature,
        sessionToken,
        expiresIn);
  }

  private static Duration lifetime(String seconds) {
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
