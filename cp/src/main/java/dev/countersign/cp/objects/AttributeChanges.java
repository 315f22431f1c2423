package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The attributes that a request states for an object.
 *
 * @param headers user metadata and the like, by lower-case header name
 * @param tags empty where the object keeps those that it has
 */
public record AttributeChanges(
    Optional<String> contentType,
    Map<String, String> headers,
    Optional<Instant> expiresAt,
    Optional<String> segmentPrefix,
    Optional<Map<String, String>> tags) {
  /** States no tags. */
  public AttributeChanges(
      Optional<String> contentType,
      Map<String, String> headers,
      Optional<Instant> expiresAt,
      Optional<String> segmentPrefix) {
    this(contentType, headers, expiresAt, segmentPrefix, Optional.empty());
  }

  public AttributeChanges withTags(Optional<Map<String, String>> other) {
    return new AttributeChanges(contentType, headers, expiresAt, segmentPrefix, other);
  }

  /** For a new object, whose type is guessed from its name if none is given. */
  public Attributes forNew(Name name) {
    return new Attributes(
        contentType.orElseGet(() -> Attributes.guessType(name)),
        headers,
        expiresAt,
        segmentPrefix,
        Optional.empty(),
        tags.orElse(Map.of()));
  }

  /** States nothing, so that a copy keeps all of its source's attributes. */
  public static AttributeChanges none() {
    return new AttributeChanges(Optional.empty(), Map.of(), Optional.empty(), Optional.empty());
  }

  public static AttributeChanges of(Optional<String> contentType, Map<String, String> headers) {
    return new AttributeChanges(contentType, headers, Optional.empty(), Optional.empty());
  }

  /** As Swift's POST does: all but the type, the tags and the content is replaced. */
  Attributes replacing(Attributes former) {
    return new Attributes(
        contentType.orElse(former.contentType()),
        headers,
        expiresAt,
        segmentPrefix,
        former.whole(),
        tags.orElse(former.tags()));
  }

  /** As Swift's COPY does: what is not stated comes from the source. */
  Attributes over(Attributes source) {
    Map<String, String> merged = new TreeMap<>(source.headers());
    merged.putAll(headers);
    return new Attributes(
        contentType.orElse(source.contentType()),
        merged,
        expiresAt.or(source::expiresAt),
        segmentPrefix.or(source::segmentPrefix),
        source.whole(),
        tags.orElse(source.tags()));
  }
}
