package dev.countersign.cp.store.s3;

import dev.countersign.cp.http.EncodedWords;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.MetadataLimits;
import dev.countersign.cp.store.remote.PackedMetadata;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.outbound.Reply;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An object's attributes as S3 keeps them, so that they are written in one step with its bytes. */
final class S3Headers {
  private static final String META = "x-amz-meta-";

  /** For what S3 has no header for. */
  private static final String OWN = META + "countersign-";

  private static final String ROBOTS = "x-robots-tag";

  private S3Headers() {}

  static Map<String, String> of(Attributes attributes) {
    return of(attributes, false);
  }

  /** Swift holds its S3 API to its own limits, so what exceeds them is packed there. */
  static Map<String, String> of(Attributes attributes, boolean inSwift) {
    Map<String, String> kept = encoded(attributes.headers());
    Map<String, String> headers = new TreeMap<>();
    (inSwift && !MetadataLimits.fitsSwift(kept) ? PackedMetadata.pack(kept) : kept)
        .forEach((name, value) -> headers.put(nameInS3(name), value));
    headers.put("content-type", EncodedWords.encoded(attributes.contentType()));
    attributes
        .expiresAt()
        .ifPresent(time -> headers.put(OWN + "expires", Long.toString(time.getEpochSecond())));
    attributes
        .segmentPrefix()
        .ifPresent(prefix -> headers.put(OWN + "segments", EncodedWords.encoded(prefix)));
    attributes
        .whole()
        .ifPresent(
            whole ->
                headers.putAll(
                    Map.of(OWN + "size", Long.toString(whole.size()), OWN + "etag", whole.etag())));
    return headers;
  }

  /**
   * The headers that a copy must not take over from its source. New metadata needs no such care.
   */
  static Set<String> toReplace(Attributes source, Attributes copy) {
    Map<String, String> before = of(source);
    Map<String, String> after = of(copy);
    return Stream.concat(
            before.keySet().stream(),
            after.keySet().stream().filter(name -> !name.startsWith(META)))
        .filter(name -> !Objects.equals(before.get(name), after.get(name)))
        .collect(Collectors.toSet());
  }

  static boolean agreeOnAny(Set<String> headers, Attributes one, Attributes other) {
    Map<String, String> ofOne = of(one);
    Map<String, String> ofOther = of(other);
    return headers.stream().anyMatch(name -> Objects.equals(ofOne.get(name), ofOther.get(name)));
  }

  static Attributes attributes(Reply reply) {
    Map<String, String> stored = new TreeMap<>();
    for (String sent : reply.headers().names()) {
      String name = sent.toLowerCase(Locale.ROOT).replace(OWN + ROBOTS, ROBOTS);
      String kept = name.replace(META, Attributes.METADATA_PREFIX);
      if (kept.startsWith(PackedMetadata.PIECE)
          || (!name.startsWith(OWN) && Attributes.isKept(kept))) {
        stored.put(kept, reply.header(sent));
      }
    }
    Map<String, String> headers = new TreeMap<>(PackedMetadata.unpack(stored));
    headers.replaceAll((name, value) -> EncodedWords.decoded(value));
    return new Attributes(
        EncodedWords.decoded(reply.header("Content-Type")),
        headers,
        Optional.of(reply.number(OWN + "expires"))
            .filter(second -> second > 0)
            .map(Instant::ofEpochSecond),
        Optional.of(EncodedWords.decoded(reply.header(OWN + "segments")))
            .filter(prefix -> !prefix.isEmpty()),
        Optional.of(reply.header(OWN + "etag"))
            .filter(etag -> !etag.isEmpty())
            .map(etag -> new Attributes.Whole(reply.number(OWN + "size"), etag)));
  }

  private static Map<String, String> encoded(Map<String, String> headers) {
    Map<String, String> encoded = new TreeMap<>();
    headers.forEach(
        (name, value) -> {
          boolean isMetadata = name.startsWith(Attributes.METADATA_PREFIX);
          if (isMetadata && nameInS3(name).startsWith(OWN)) {
            throw new InvalidInputException(
                "in this account's store, a metadata name cannot start with countersign-");
          }
          if (isMetadata || (Attributes.isKept(name) && !value.isEmpty())) {
            encoded.put(name, EncodedWords.encoded(value));
          }
        });
    return encoded;
  }

  private static String nameInS3(String name) {
    return name.equals(ROBOTS) ? OWN + ROBOTS : name.replace(Attributes.METADATA_PREFIX, META);
  }
}
