package dev.countersign.cp.door.s3.versions;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.door.s3.ChecksumHeaders;
import dev.countersign.cp.door.s3.KeyListing;
import dev.countersign.cp.door.s3.Owner;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.door.s3.S3Request;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** One page of a bucket's versions and delete markers. */
final class VersionListing {
  private final S3Request request;
  private final UnaryOperator<String> encoded;
  private final int maxKeys;
  private final VersionQuery query;

  VersionListing(S3Request request) {
    Query sent = request.query();
    if (sent.get("key-marker").isEmpty() && !sent.get("version-id-marker").isEmpty()) {
      throw S3Error.INVALID_ARGUMENT.exception("version-id-marker needs a key-marker");
    }
    this.request = request;
    this.encoded = request.nameEncoding();
    this.maxKeys = request.number("max-keys", KeyListing.MAX_KEYS, KeyListing.MAX_KEYS);
    // One extra entry shows whether a page follows. A second is needed if the first is the folder
    // that holds the marker, which is left out.
    this.query =
        new VersionQuery(
            sent.get("prefix"),
            sent.get("delimiter"),
            sent.get("key-marker"),
            sent.get("version-id-marker"),
            maxKeys + 2);
  }

  VersionQuery query() {
    return query;
  }

  /** The answer's members in parts, since versions and markers must stay in one order. */
  List<ObjectNode> result(List<VersionEntry> fetched) {
    List<VersionEntry> later = fetched.stream().filter(entry -> !holdsMarker(entry)).toList();
    List<VersionEntry> page = later.subList(0, Math.min(maxKeys, later.size()));
    List<ObjectNode> parts = new ArrayList<>();
    parts.add(head(page, maxKeys > 0 && later.size() > maxKeys));
    ObjectNode folders = Json.object();
    ArrayNode prefixes = folders.putArray("CommonPrefixes");
    for (VersionEntry entry : page) {
      if (entry instanceof VersionEntry.OfVersion version) {
        String element = version.isDeleteMarker() ? "DeleteMarker" : "Version";
        parts.add(Json.object().set(element, describe(version)));
      } else {
        prefixes.addObject().put("Prefix", encoded.apply(entry.name()));
      }
    }
    parts.add(folders);
    return parts;
  }

  private boolean holdsMarker(VersionEntry entry) {
    return entry instanceof VersionEntry.Subdir && query.after().startsWith(entry.name());
  }

  private ObjectNode head(List<VersionEntry> page, boolean truncated) {
    ObjectNode head =
        Json.object()
            .put("Name", request.name().container())
            .put("Prefix", encoded.apply(query.prefix()))
            .put("KeyMarker", encoded.apply(query.after()))
            .put("VersionIdMarker", query.afterVersion())
            .put("MaxKeys", maxKeys)
            .put("IsTruncated", truncated);
    putIfAny(head, "Delimiter", encoded.apply(query.delimiter()));
    putIfAny(head, "EncodingType", request.query().get("encoding-type"));
    if (truncated) {
      VersionQuery next = query.following(page.get(page.size() - 1));
      head.put("NextKeyMarker", encoded.apply(next.after()));
      putIfAny(head, "NextVersionIdMarker", next.afterVersion());
    }
    return head;
  }

  private ObjectNode describe(VersionEntry.OfVersion version) {
    ObjectNode json =
        Json.object()
            .put("Key", encoded.apply(version.name()))
            .put("VersionId", version.versionId())
            .put("IsLatest", version.latest())
            .put("LastModified", S3Answers.time(version.modified()));
    version
        .object()
        .ifPresent(
            object ->
                ChecksumHeaders.writeListed(json, object.digests().checksum())
                    .put("ETag", Etags.quoted(Etags.marked(object)))
                    .put("Size", object.readSize())
                    .put("StorageClass", "STANDARD"));
    return json.set("Owner", Owner.of(request.name()));
  }

  private static void putIfAny(ObjectNode members, String name, String value) {
    if (!value.isEmpty()) {
      members.put(name, value);
    }
  }
}
