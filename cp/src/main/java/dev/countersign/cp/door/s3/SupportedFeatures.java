package dev.countersign.cp.door.s3;

import dev.countersign.protocol.Text;
import dev.countersign.service.http.Query;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What an S3 request may hold. Anything else is refused, so that nothing is ignored in silence. */
final class SupportedFeatures {
  private static final Pattern HEADERS =
      Pattern.compile(
          "x-amz-(date|expires|algorithm|credential|signedheaders|signature|content-sha256|security-token"
              + "|user-agent|api-version|te|request-payer|meta-.*|metadata-directive|tagging-directive|trailer|decoded-content-length"
              + "|sdk-checksum-algorithm|checksum-(crc32c?|crc64nvme|sha1|sha256|mode|type|algorithm)|mp-object-size"
              + "|copy-source(-range|-if-(none-)?match|-if-(un)?modified-since)?)");

  /** Headers that are taken only where they ask for what holds anyway. */
  private static final Map<String, Set<String>> DEFAULTS =
      Map.of(
          "x-amz-acl", Set.of("", "private", "bucket-owner-full-control"),
          "x-amz-storage-class", Set.of("", "STANDARD"),
          "x-amz-tagging", Set.of(""),
          "x-amz-bucket-object-lock-enabled", Set.of("false"));

  private SupportedFeatures() {}

  static void checkHeaders(MultiMap headers) {
    for (Map.Entry<String, String> header : headers) {
      String name = header.getKey().toLowerCase(Locale.ROOT);
      if (name.startsWith("x-amz-")
          && !HEADERS.matcher(name).matches()
          && !DEFAULTS.getOrDefault(name, Set.of()).contains(header.getValue())) {
        throw S3Error.NOT_IMPLEMENTED.exception(
            name.matches("x-amz-(acl|grant-.*)")
                ? "ACLs would bypass guards; set a guard instead"
                : "this use of " + Text.abridged(name) + " is not supported");
      }
    }
  }

  /** Refuses a query with other parameters than these, which would ask for another operation. */
  static void only(S3Request request, String... parameters) {
    Query query = request.query();
    for (String name : query.names()) {
      boolean harmless =
          name.equals("x-id")
              || name.toLowerCase(Locale.ROOT).startsWith("x-amz-")
              || (name.equals("versionId") && query.get(name).equals("null"));
      if (!harmless && !List.of(parameters).contains(name)) {
        throw S3Error.NOT_IMPLEMENTED.exception(
            "%s with ?%s is not supported".formatted(request.method(), Text.abridged(name)));
      }
    }
  }

  static S3Exception method(S3Request request) {
    return S3Error.NOT_IMPLEMENTED.exception(
        Text.abridged(request.method()) + " is not supported here");
  }
}
