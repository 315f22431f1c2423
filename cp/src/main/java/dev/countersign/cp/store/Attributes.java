package dev.countersign.cp.store;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.name.Name;
import io.vertx.core.http.impl.MimeMapping;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What is kept beside an object's bytes.
 *
 * @param headers user metadata and the like, by lower-case header name
 * @param segmentPrefix for a dynamic large object, its percent-encoded {@code container/prefix}
 * @param whole for a static large object, what its segments add up to
 * @param tags S3's labels, which belong to the object whichever door changes or moves it
 */
public record Attributes(
    String contentType,
    Map<String, String> headers,
    Optional<Instant> expiresAt,
    Optional<String> segmentPrefix,
    Optional<Whole> whole,
    Map<String, String> tags) {
  public static final String METADATA_PREFIX = "x-object-meta-";

  /** What Swift keeps by default, beside user metadata. */
  private static final Set<String> KEPT =
      Set.of(
          "content-disposition",
          "content-encoding",
          "content-language",
          "cache-control",
          "expires",
          "x-robots-tag");

  public record Whole(long size, String etag) {}

  /** With no tags. */
  public Attributes(
      String contentType,
      Map<String, String> headers,
      Optional<Instant> expiresAt,
      Optional<String> segmentPrefix,
      Optional<Whole> whole) {
    this(contentType, headers, expiresAt, segmentPrefix, whole, Map.of());
  }

  /** Whether a header of this lower-case name is stored with an object. */
  public static boolean isKept(String header) {
    return header.startsWith(METADATA_PREFIX) || KEPT.contains(header);
  }

  public static String guessType(Name name) {
    return requireNonNullElse(
        MimeMapping.getMimeTypeForFilename(name.object().toLowerCase(Locale.ROOT)),
        "application/octet-stream");
  }

  public boolean isManifest() {
    return segmentPrefix.isPresent() || whole.isPresent();
  }

  public Attributes withManifest(Optional<String> newPrefix, Optional<Whole> newWhole) {
    return new Attributes(contentType, headers, expiresAt, newPrefix, newWhole, tags);
  }

  public Attributes withTags(Map<String, String> newTags) {
    return new Attributes(contentType, headers, expiresAt, segmentPrefix, whole, newTags);
  }

  public Attributes withoutExpiry() {
    return new Attributes(contentType, headers, Optional.empty(), segmentPrefix, whole, tags);
  }

  public boolean isLiveAt(Instant now) {
    return expiresAt.isEmpty() || now.isBefore(expiresAt.get());
  }
}
