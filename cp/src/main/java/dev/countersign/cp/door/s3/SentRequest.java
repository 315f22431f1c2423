package dev.countersign.cp.door.s3;

import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.service.http.Query;
import io.vertx.core.MultiMap;
import java.util.regex.Pattern;

/** The parts of a request that a signature is about, as they arrived. */
record SentRequest(String method, S3Address address, Query query, MultiMap headers) {
  private static final Pattern HEADER_NAME = Pattern.compile("[\\w.-]+");

  static boolean isAmz(String name) {
    return name.regionMatches(true, 0, "x-amz-", 0, "x-amz-".length());
  }

  /** The headers, with the {@code x-amz-} ones that a presigned URL carries in its query. */
  MultiMap hoistedHeaders() {
    MultiMap all = MultiMap.caseInsensitiveMultiMap().addAll(headers);
    query.names().stream()
        .filter(SentRequest::isAmz)
        .forEach(name -> all.set(name, asHeader(name)));
    return all;
  }

  /** A parameter's value in the form that a header's has. */
  String asHeader(String parameter) {
    return headerValue(parameter, query.get(parameter));
  }

  /** Refuses a name or a text that no header could carry. */
  static String headerValue(String name, String text) {
    if (!HEADER_NAME.matcher(name).matches()) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "a parameter or a field that starts with x-amz- must be a header's name");
    }
    return MetadataHeaders.wire(MetadataHeaders.text(name, MetadataHeaders.wire(text.strip())));
  }
}
