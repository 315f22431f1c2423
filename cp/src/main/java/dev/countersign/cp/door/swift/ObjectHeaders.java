package dev.countersign.cp.door.swift;

import dev.countersign.cp.door.Downloads;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Wire;
import io.vertx.core.MultiMap;
import java.time.Instant;
import java.util.Optional;

/** An object's attributes to and from headers. */
final class ObjectHeaders {
  static final String STATIC_LARGE = "X-Static-Large-Object";

  private static final String DYNAMIC_LARGE = "X-Object-Manifest";
  private static final String DELETE_AT = "X-Delete-At";
  private static final long LAST_EXPIRY = 9_999_999_999L;

  private ObjectHeaders() {}

  static AttributeChanges changes(SwiftRequest request, Instant now) {
    Optional<String> contentType =
        request.header("X-Detect-Content-Type").filter(SwiftRequest::isTrue).isPresent()
            ? Optional.empty()
            : request
                .header("Content-Type")
                .map(type -> MetadataHeaders.text("Content-Type", type));
    return new AttributeChanges(
        contentType,
        MetadataHeaders.read(request.http(), Attributes::isKept),
        expiry(request, now),
        request.header(DYNAMIC_LARGE));
  }

  /** Whether the request's {@code If-None-Match} forbids replacing an object. */
  static Precondition precondition(SwiftRequest request) {
    Optional<String> condition = request.header("If-None-Match");
    if (condition.isPresent() && !condition.get().equals("*")) {
      throw new InvalidInputException("on a write, If-None-Match can only be *");
    }
    return Precondition.absentIf(condition.isPresent());
  }

  static MultiMap describe(Content content) {
    ObjectInfo object = content.stored();
    Attributes attributes = object.attributes();
    MultiMap headers =
        Downloads.headers(content)
            .set("Etag", content.joined() ? Etags.quoted(content.etag()) : content.etag())
            .set("Last-Modified", Timestamps.http(object.modified()))
            .set("X-Timestamp", Timestamps.decimal(object.modified()));
    if (content.etag().isEmpty()) {
      headers.remove("Etag").set(Wire.UNHASHED_HEADER, "true");
    }
    MetadataHeaders.write(headers, "", attributes.headers());
    describeExpiry(headers, attributes);
    attributes.segmentPrefix().ifPresent(prefix -> headers.set(DYNAMIC_LARGE, prefix));
    if (attributes.whole().isPresent()) {
      headers.set(STATIC_LARGE, "True");
      if (content.joined()) {
        headers.set("X-Manifest-Etag", object.etag());
      }
    }
    return headers;
  }

  static void describeExpiry(MultiMap headers, Attributes attributes) {
    attributes
        .expiresAt()
        .ifPresent(time -> headers.set(DELETE_AT, Long.toString(time.getEpochSecond())));
  }

  static void answerCreated(SwiftRequest request, ObjectInfo object) {
    request
        .response()
        .putHeader(
            "Etag",
            object
                .attributes()
                .whole()
                .map(whole -> Etags.quoted(whole.etag()))
                .orElse(object.etag()))
        .putHeader("Last-Modified", Timestamps.http(object.modified()));
    VersionRequests.describe(request.response().headers(), request, object);
    request.end(201);
  }

  private static Optional<Instant> expiry(SwiftRequest request, Instant now) {
    boolean relative = request.header("X-Delete-After").isPresent();
    String header = relative ? "X-Delete-After" : DELETE_AT;
    return request
        .header(header)
        .map(value -> expiry(header, value, relative ? now.getEpochSecond() : 0, now));
  }

  private static Instant expiry(String header, String value, long base, Instant now) {
    if (!value.matches("[+-]?[0-9]+")) {
      throw new InvalidInputException(header + " must be a whole number of seconds");
    }
    // A double holds every second up to the last expiry exactly, and no number overflows it.
    long second = (long) Math.min((double) LAST_EXPIRY, (double) base + Double.parseDouble(value));
    if (second <= now.getEpochSecond()) {
      throw new InvalidInputException(header + " lies in the past");
    }
    return Instant.ofEpochSecond(second);
  }
}
