package dev.countersign.cp.objects.large;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Checks an uploaded manifest against the objects that it names, which its author must be able to
 * read.
 */
@Singleton
public class ManifestCheck {
  private static final int MAX_FAULTS_SHOWN = 20;

  private final Access access;
  private final Store store;

  ManifestCheck(Access access, Store store) {
    this.access = access;
    this.store = store;
  }

  public Uni<Manifest> check(Caller caller, Name target, byte[] upload) {
    List<JsonInput> entries = JsonInput.parse(upload).list(0, Integer.MAX_VALUE, entry -> entry);
    List<Name> names =
        entries.stream()
            .filter(entry -> !isInline(entry))
            .map(entry -> nameOf(entry, target))
            .toList();
    if (names.size() > Manifest.MAX_SEGMENTS || entries.size() > 2 * Manifest.MAX_SEGMENTS + 1) {
      throw new TooLarge(
          "a manifest may name at most %d objects, and hold about as many pieces of data"
              .formatted(Manifest.MAX_SEGMENTS));
    }
    if (names.isEmpty() && !entries.isEmpty()) {
      throw new InvalidInputException(
          "a manifest with data needs at least one segment that is an object");
    }
    return access
        .require(caller, Need.each(Operation.READ, names))
        .chain(() -> lookUp(names))
        .map(found -> compare(entries, target, found));
  }

  private Uni<Map<Name, ObjectInfo>> lookUp(List<Name> names) {
    return Multi.createFrom()
        .iterable(Set.copyOf(names))
        .onItem()
        .transformToUniAndConcatenate(store::object)
        .collect()
        .in(
            HashMap::new,
            (found, object) -> object.ifPresent(info -> found.put(info.name(), info)));
  }

  static Manifest compare(List<JsonInput> entries, Name target, Map<Name, ObjectInfo> found) {
    List<Segment> segments = new ArrayList<>();
    List<String> faults = new ArrayList<>();
    for (JsonInput entry : entries) {
      try {
        segments.add(
            isInline(entry) ? inline(entry) : stored(entry, found.get(nameOf(entry, target))));
      } catch (InvalidInputException e) {
        faults.add(String.valueOf(e.getMessage()));
      }
    }
    if (!faults.isEmpty()) {
      throw new InvalidInputException(
          "the manifest is wrong: "
              + faults.stream().limit(MAX_FAULTS_SHOWN).collect(Collectors.joining("; ")));
    }
    return new Manifest(segments);
  }

  private static boolean isInline(JsonInput entry) {
    return entry.optional("data").isPresent();
  }

  private static Name nameOf(JsonInput entry, Name target) {
    JsonInput path = entry.only("path", "etag", "size_bytes", "range").required("path");
    String text = path.text(Manifest.MAX_BYTES);
    if (!text.matches("(?s)/?[^/]+/.+")) {
      throw path.invalid("must have the form /container/object");
    }
    Name name = Name.within(target.account(), text);
    if (name.equals(target)) {
      throw path.invalid("names the manifest itself");
    }
    return name;
  }

  private static Segment inline(JsonInput entry) {
    JsonInput data = entry.only("data").required("data");
    String text = data.text(Manifest.MAX_BYTES);
    try {
      return new Segment.Inline(Buffer.buffer(Base64.getDecoder().decode(text)));
    } catch (IllegalArgumentException e) {
      throw data.invalid("must be base64");
    }
  }

  private static Segment stored(JsonInput entry, @Nullable ObjectInfo object) {
    if (object == null) {
      throw entry.invalid("names an object that does not exist");
    }
    Attributes attributes = object.attributes();
    Attributes.Whole actual =
        attributes
            .whole()
            .orElse(new Attributes.Whole(object.size(), object.md5().orElse(object.entityTag())));
    if (attributes.segmentPrefix().isPresent() || actual.size() == 0) {
      throw entry.invalid("names an empty object or a dynamic large object");
    }
    if (stated(entry, "size_bytes")
        .filter(size -> !size.equals(Long.toString(actual.size())))
        .isPresent()) {
      throw entry.invalid("states another size than its object has");
    }
    if (stated(entry, "etag")
        .filter(etag -> !etag.replace("\"", "").equals(actual.etag()))
        .isPresent()) {
      throw entry.invalid("states another ETag than its object has");
    }
    ByteRange range =
        ByteRange.parse(stated(entry, "range").orElse("0-"), actual.size())
            .filter(parsed -> parsed.length() > 0)
            .orElseThrow(
                () -> entry.invalid("states a range that is malformed or lies outside its object"));
    return new Segment.Stored(
        object.name(),
        Optional.of(object.versionId()),
        actual.size(),
        actual.etag(),
        range,
        attributes.whole().isPresent(),
        attributes.contentType(),
        Timestamps.wholeSecond(object.modified()));
  }

  /** Swift's clients write null for what they do not know, and some write numbers as strings. */
  private static Optional<String> stated(JsonInput entry, String member) {
    return entry
        .optional(member)
        .map(JsonInput::node)
        .filter(node -> !node.isNull())
        .map(JsonNode::asText);
  }
}
