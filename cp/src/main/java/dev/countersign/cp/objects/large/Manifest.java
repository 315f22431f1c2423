package dev.countersign.cp.objects.large;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.store.Version;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.AnswerJson;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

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

  public List<Name> names() {
    return stored().stream().map(Segment.Stored::name).toList();
  }

  public byte[] toStored() {
    return write(StoredEntry::of);
  }

  /** The form in which a client would upload this manifest. */
  public byte[] toRaw() {
    return write(RawEntry::of);
  }

  private byte[] write(Function<Segment.Stored, Answer> entryOf) {
    List<Answer> entries = new ArrayList<>();
    for (Segment segment : segments) {
      entries.add(
          segment instanceof Segment.Stored stored
              ? entryOf.apply(stored)
              : DataEntry.of((Segment.Inline) segment));
    }
    return AnswerJson.textOf(entries).getBytes(UTF_8);
  }

  private static @Nullable String rangeOf(Segment.Stored segment) {
    return segment.isPartial() ? segment.range().spec() : null;
  }

  private static Segment inline(JsonNode entry) {
    return new Segment.Inline(
        Buffer.buffer(Base64.getDecoder().decode(entry.get("data").textValue())));
  }

  private static Segment stored(String account, JsonNode entry) {
    long size = entry.get("bytes").longValue();
    return new Segment.Stored(
        Name.within(account, entry.get("name").textValue()),
        Optional.of(entry.path("version_id").asText(Version.NULL_ID)),
        size,
        entry.get("hash").textValue(),
        ByteRange.parse(entry.path("range").asText("0-"), size).orElseThrow(),
        entry.path("sub_slo").asBoolean(),
        entry.path("content_type").asText(),
        Timestamps.parseListed(entry.path("last_modified").asText("1970-01-01T00:00:00")));
  }

  /**
   * This is a stored format, and its bytes make the manifest's ETag. Not one of them may change.
   */
  @RegisterForReflection
  record StoredEntry(
      String name,
      long bytes,
      String hash,
      String contentType,
      String lastModified,
      @Nullable Boolean subSlo,
      @Nullable String range,
      @Nullable String versionId)
      implements Answer {
    static StoredEntry of(Segment.Stored segment) {
      return new StoredEntry(
          segment.name().inAccount(),
          segment.size(),
          segment.etag(),
          segment.contentType(),
          Timestamps.listed(segment.modified()),
          segment.nested() ? true : null,
          rangeOf(segment),
          segment.versionId().filter(id -> !id.equals(Version.NULL_ID)).orElse(null));
    }
  }

  @RegisterForReflection
  record RawEntry(String path, String etag, long sizeBytes, @Nullable String range)
      implements Answer {
    static RawEntry of(Segment.Stored segment) {
      return new RawEntry(
          segment.name().inAccount(), segment.etag(), segment.size(), rangeOf(segment));
    }
  }

  @RegisterForReflection
  record DataEntry(String data) implements Answer {
    static DataEntry of(Segment.Inline segment) {
      return new DataEntry(Base64.getEncoder().encodeToString(segment.data().getBytes()));
    }
  }
}
