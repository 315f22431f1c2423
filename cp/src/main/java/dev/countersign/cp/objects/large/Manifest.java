package dev.countersign.cp.objects.large;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** A static large object's segments, stored in the JSON form that Swift stores and serves. */
public record Manifest(List<Segment> segments) {
  public static final int MAX_SEGMENTS = 1000;
  public static final int MAX_BYTES = 2 * 1024 * 1024;

  /** Reads what {@link #toStored} wrote. */
  static Manifest fromStored(String account, byte[] json) {
    List<Segment> segments = new ArrayList<>();
    Json.parse(json)
        .forEach(entry -> segments.add(entry.has("data") ? inline(entry) : stored(account, entry)));
    return new Manifest(segments);
  }

  public Attributes.Whole whole() {
    String etags = segments.stream().map(Segment::etagPart).collect(Collectors.joining());
    try {
      return new Attributes.Whole(
          segments.stream().map(Segment::length).reduce(0L, Math::addExact),
          Md5.of(etags.getBytes(UTF_8)));
    } catch (ArithmeticException e) {
      throw new InvalidInputException("the segments add up to more than 2^63 bytes");
    }
  }

  public List<Segment.Stored> stored() {
    return segments.stream()
        .filter(Segment.Stored.class::isInstance)
        .map(Segment.Stored.class::cast)
        .toList();
  }

  public byte[] toStored() {
    return write(
        (json, segment) -> {
          json.put("name", segment.name().inAccount())
              .put("bytes", segment.size())
              .put("hash", segment.etag())
              .put("content_type", segment.contentType())
              .put("last_modified", Timestamps.listed(segment.modified()));
          if (segment.nested()) {
            json.put("sub_slo", true);
          }
        });
  }

  /** The form in which a client would upload this manifest. */
  public byte[] toRaw() {
    return write(
        (json, segment) ->
            json.put("path", segment.name().inAccount())
                .put("etag", segment.etag())
                .put("size_bytes", segment.size()));
  }

  private byte[] write(BiConsumer<ObjectNode, Segment.Stored> members) {
    ArrayNode entries = Json.array();
    for (Segment segment : segments) {
      ObjectNode entry = entries.addObject();
      if (segment instanceof Segment.Stored stored) {
        members.accept(entry, stored);
        if (stored.isPartial()) {
          entry.put("range", stored.range().spec());
        }
      } else if (segment instanceof Segment.Inline inline) {
        entry.put("data", Base64.getEncoder().encodeToString(inline.data().getBytes()));
      }
    }
    return Json.bytes(entries);
  }

  private static Segment inline(JsonNode entry) {
    return new Segment.Inline(
        Buffer.buffer(Base64.getDecoder().decode(entry.get("data").textValue())));
  }

  private static Segment stored(String account, JsonNode entry) {
    long size = entry.get("bytes").longValue();
    return new Segment.Stored(
        Name.within(account, entry.get("name").textValue()),
        size,
        entry.get("hash").textValue(),
        ByteRange.parse(entry.path("range").asText("0-"), size).orElseThrow(),
        entry.path("sub_slo").asBoolean(),
        entry.path("content_type").asText(),
        Timestamps.parseListed(entry.path("last_modified").asText("1970-01-01T00:00:00")));
  }
}
