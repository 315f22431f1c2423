package dev.countersign.cp.door.s3;

import dev.countersign.cp.door.Downloads;
import dev.countersign.cp.door.EncodedHeaders;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.http.EncodedWords;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.MetadataLimits;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An object's attributes to and from S3's headers. */
final class KeyHeaders {
  private static final String META = "x-amz-meta-";

  /** The parameters by which a GET replaces the header that each is named for. */
  static final List<String> OVERRIDES =
      Stream.of(
              "content-type",
              "content-language",
              "content-disposition",
              "content-encoding",
              "cache-control",
              "expires")
          .map(header -> "response-" + header)
          .toList();

  private KeyHeaders() {}

  static AttributeChanges changes(S3Request request) {
    EncodedHeaders.decode(request.headers());
    Map<String, String> kept = new TreeMap<>();
    for (Map.Entry<String, String> header : request.headers()) {
      String name = header.getKey().toLowerCase(Locale.ROOT);
      if (name.startsWith(META)) {
        String value =
            MetadataHeaders.text(
                name,
                MetadataHeaders.wire(
                    EncodedWords.decoded(MetadataHeaders.text(name, header.getValue()))));
        kept.merge(
            Attributes.METADATA_PREFIX + name.substring(META.length()),
            value.strip(),
            (first, second) -> first + "," + second);
      } else if (Attributes.isKept(name) && !name.startsWith(Attributes.METADATA_PREFIX)) {
        kept.merge(
            name,
            MetadataHeaders.text(name, header.getValue()),
            (first, second) -> first + "," + second);
      }
    }
    kept.computeIfPresent(
        "content-encoding",
        (name, list) ->
            Stream.of(list.split(","))
                .filter(coding -> !coding.strip().equals("aws-chunked"))
                .collect(Collectors.joining(","))
                .strip());
    kept.entrySet()
        .removeIf(
            entry ->
                entry.getValue().isEmpty()
                    && !entry.getKey().startsWith(Attributes.METADATA_PREFIX));
    checkLimits(kept);
    return AttributeChanges.of(
        request.header("Content-Type").map(type -> MetadataHeaders.text("Content-Type", type)),
        kept);
  }

  static MultiMap describe(S3Request request, Content content) {
    MultiMap headers = Downloads.withStandardHeaders(Downloads.headers(content), content);
    content
        .stored()
        .attributes()
        .headers()
        .forEach(
            (name, value) -> {
              if (name.startsWith(Attributes.METADATA_PREFIX)) {
                headers.set(
                    META + name.substring(Attributes.METADATA_PREFIX.length()),
                    EncodedWords.encoded(value));
              }
            });
    VersionHeaders.describe(headers, request, content.stored());
    LockHeaders.describe(headers, content.stored().protection());
    for (String parameter : OVERRIDES) {
      if (request.query().has(parameter)) {
        String value = MetadataHeaders.wire(request.query().get(parameter).strip());
        headers.set(
            parameter.replace("response-", ""),
            MetadataHeaders.wire(MetadataHeaders.text(parameter, value)));
      }
    }
    return headers;
  }

  private static void checkLimits(Map<String, String> headers) {
    if (headers.containsKey(Attributes.METADATA_PREFIX)) {
      throw S3Error.INVALID_ARGUMENT.exception("a name must follow " + META);
    }
    if (!MetadataLimits.fitsEither(headers)) {
      throw S3Error.METADATA_TOO_LARGE.exception(
          "the names and values of the metadata may have at most %d bytes in all"
              .formatted(MetadataLimits.MAX_S3_BYTES));
    }
  }
}
