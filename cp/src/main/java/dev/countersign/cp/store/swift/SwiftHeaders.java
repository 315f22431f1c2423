package dev.countersign.cp.store.swift;

import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.remote.PackedMetadata;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.outbound.Reply;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The only headers that go to a Swift backend, and the only ones that are taken from it. */
final class SwiftHeaders {
  private SwiftHeaders() {}

  /** An account's or a container's metadata. A temporary URL's key is as good as a password. */
  static Map<String, String> metadata(Reply reply, String kind) {
    String prefix = "x-" + kind + "-meta-";
    Map<String, String> metadata = new TreeMap<>();
    select(reply, name -> name.startsWith(prefix))
        .forEach((name, value) -> metadata.put(name.substring(prefix.length()), value));
    metadata.keySet().removeIf(SwiftHeaders::isSecret);
    return metadata;
  }

  static Map<String, String> changing(
      String kind, Map<String, String> before, Map<String, String> after) {
    Map<String, String> headers = new TreeMap<>();
    Stream.concat(before.keySet().stream(), after.keySet().stream())
        .filter(name -> !isSecret(name) && !Objects.equals(before.get(name), after.get(name)))
        .forEach(
            name ->
                headers.put(
                    (after.containsKey(name) ? "x-" : "x-remove-") + kind + "-meta-" + name,
                    after.getOrDefault(name, "x")));
    return headers;
  }

  static Map<String, String> of(Attributes attributes) {
    Map<String, String> headers = PackedMetadata.pack(attributes.headers());
    headers.keySet().removeIf(name -> !Attributes.isKept(name));
    if (attributes.headers().keySet().stream().anyMatch(SwiftDigests::isOwn)) {
      throw new InvalidInputException(
          "in this account's store, metadata cannot be named countersign-checksum or countersign-parts");
    }
    headers.put("content-type", attributes.contentType());
    attributes
        .expiresAt()
        .ifPresent(time -> headers.put("x-delete-at", Long.toString(time.getEpochSecond())));
    attributes.segmentPrefix().ifPresent(prefix -> headers.put("x-object-manifest", prefix));
    return headers;
  }

  static Attributes attributes(
      Reply reply, Optional<Instant> expiry, Optional<Attributes.Whole> whole) {
    return new Attributes(
        reply.header("Content-Type"),
        PackedMetadata.unpack(
            select(reply, name -> Attributes.isKept(name) && !SwiftDigests.isOwn(name))),
        expiry,
        Optional.ofNullable(reply.headers().get("X-Object-Manifest")),
        whole);
  }

  static Optional<Instant> expiry(Reply reply) {
    return Optional.of(reply.number("X-Delete-At"))
        .filter(second -> second > 0)
        .map(Instant::ofEpochSecond);
  }

  static Instant timestamp(Reply reply) {
    String seconds = reply.header("X-Timestamp");
    return seconds.matches("[0-9]{1,11}\\.[0-9]{1,6}")
        ? Instant.EPOCH.plus(
            new BigDecimal(seconds).movePointRight(6).longValue(), ChronoUnit.MICROS)
        : RemoteStores.date(reply.header("Last-Modified"));
  }

  private static boolean isSecret(String name) {
    return name.replace('_', '-').startsWith("temp-url-key");
  }

  private static Map<String, String> select(Reply reply, Predicate<String> wanted) {
    return reply.headers().names().stream()
        .map(name -> name.toLowerCase(Locale.ROOT))
        .filter(wanted)
        .collect(
            Collectors.toMap(name -> name, reply::header, (first, second) -> first, TreeMap::new));
  }
}
