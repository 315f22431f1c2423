package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.http.Query;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;

/** What a request says about its own signature, not yet checked. */
sealed interface UnverifiedSignature permits SignatureV2, SignatureV4 {
  Duration MAX_SKEW = Duration.ofMinutes(15);

  /** The request as its signer meant it, without what only the signature needed. */
  record Verified(Query query, MultiMap headers, S3Payload payload) {}

  static boolean isIn(HttpServerRequest request) {
    String query = "&" + requireNonNullElse(request.query(), "");
    return requireNonNullElse(request.getHeader("Authorization"), "").startsWith("AWS")
        || query.contains("&X-Amz-Algorithm=")
        || query.contains("&AWSAccessKeyId=");
  }

  /** Empty for an unsigned request. */
  static Optional<UnverifiedSignature> read(MultiMap headers, Query query) {
    String authorization = requireNonNullElse(headers.get("Authorization"), "");
    boolean isV4Link = query.has("X-Amz-Algorithm");
    boolean isV2Link = query.has("AWSAccessKeyId");
    if (Stream.of(isV4Link, isV2Link, !authorization.isEmpty()).filter(it -> it).count() > 1) {
      throw S3Error.AUTHORIZATION_MALFORMED.exception("sign either in the query or in a header");
    }
    if (isV4Link || isV2Link) {
      return Optional.of(isV4Link ? SignatureV4.ofLink(query) : SignatureV2.ofLink(query, headers));
    }
    if (authorization.startsWith("AWS")) {
      return Optional.of(
          authorization.startsWith("AWS ")
              ? SignatureV2.ofHeader(authorization, headers)
              : SignatureV4.ofHeader(authorization, headers));
    }
    if (!authorization.isEmpty()) {
      throw S3Error.ACCESS_DENIED.exception(
          "sign the request with an access key, or with credentials from: countersign s3-credentials");
    }
    return Optional.empty();
  }

  static S3Exception expired() {
    return S3Error.ACCESS_DENIED.exception("the presigned URL has expired");
  }

  static S3Exception skewed() {
    return S3Error.TIME_SKEWED.exception(
        "the request's time is more than 15 minutes from the CP's");
  }

  String accessKeyId();

  /** Empty for an access key. */
  String sessionToken();

  void checkTime(Instant now);

  /** {@code keyAccount} is the account that the credentials name, or the empty string. */
  Verified verify(SentRequest request, String secret, String keyAccount);
}
