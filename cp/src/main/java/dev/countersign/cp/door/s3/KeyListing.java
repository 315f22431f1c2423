package dev.countersign.cp.door.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Failure;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.function.UnaryOperator;

/** One page of a bucket's keys, in either version of the listing. */
public final class KeyListing {
  public static final int MAX_KEYS = 1000;

  private final S3Request request;
  private final UnaryOperator<String> encoded;
  private final boolean isVersion2;
  private final int maxKeys;
  private final ListingQuery query;

  KeyListing(S3Request request) {
    SupportedFeatures.only(
        request,
        "list-type",
        "prefix",
        "delimiter",
        "marker",
        "start-after",
        "continuation-token",
        "max-keys",
        "encoding-type",
        "fetch-owner");
    Query sent = request.query();
    this.request = request;
    this.encoded = request.nameEncoding();
    this.isVersion2 = sent.get("list-type").equals("2");
    this.maxKeys = request.number("max-keys", MAX_KEYS, MAX_KEYS);
    String after =
        !isVersion2
            ? sent.get("marker")
            : sent.get("continuation-token").isEmpty()
                ? sent.get("start-after")
                : markerOf(request);
    // One extra entry shows whether a page follows. A second is needed if the first is the folder
    // that holds the marker, which is left out.
    this.query =
        new ListingQuery(
            sent.get("prefix"), sent.get("delimiter"), after, "", maxKeys + 2, false, false);
  }

  static String continuation(String lastName) {
    return Base64Url.encode(PercentCoding.encode(lastName).getBytes(UTF_8));
  }

  static String markerOf(S3Request request) {
    try {
      return Name.decode(
              new String(
                  Base64.getUrlDecoder().decode(request.query().get("continuation-token")),
                  ISO_8859_1))
          .replace("\0", "");
    } catch (IllegalArgumentException | Failure e) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "the continuation token is not one that a listing gave");
    }
  }

  ListingQuery query() {
    return query;
  }

  ObjectNode result(List<Entry> fetched, Instant now) {
    List<Entry> later =
        fetched.stream()
            .filter(entry -> Name.ORDER.compare(entry.name(), query.after()) > 0)
            .toList();
    boolean truncated = maxKeys > 0 && later.size() > maxKeys;
    List<Entry> page = later.subList(0, Math.min(maxKeys, later.size()));
    ObjectNode result =
        Json.object()
            .put("Name", request.name().container())
            .put("Prefix", encoded.apply(query.prefix()))
            .put("MaxKeys", maxKeys)
            .put("IsTruncated", truncated);
    echo(result, "delimiter", "Delimiter");
    echo(result, "encoding-type", "EncodingType");
    if (isVersion2) {
      result.put("KeyCount", page.size());
      echo(result, "start-after", "StartAfter");
      if (request.query().has("continuation-token")) {
        result.put("ContinuationToken", request.query().get("continuation-token"));
      }
    } else {
      result.put("Marker", encoded.apply(query.after()));
    }
    if (truncated) {
      String last = page.get(maxKeys - 1).name();
      result.put(
          isVersion2 ? "NextContinuationToken" : "NextMarker",
          isVersion2 ? continuation(last) : encoded.apply(last));
    }
    ArrayNode contents = result.putArray("Contents");
    ArrayNode prefixes = result.putArray("CommonPrefixes");
    for (Entry entry : page) {
      if (entry instanceof Entry.OfObject object) {
        contents.add(describe(object, now));
      } else {
        prefixes.addObject().put("Prefix", encoded.apply(entry.name()));
      }
    }
    return result;
  }

  private ObjectNode describe(Entry.OfObject object, Instant now) {
    ObjectNode json =
        Json.object()
            .put("Key", encoded.apply(object.name()))
            .put("LastModified", S3Answers.time(Dates.notAfter(now, object.modified())))
            .put("ETag", Etags.quoted(Etags.marked(object)))
            .put("Size", object.readSize())
            .put("StorageClass", "STANDARD");
    ChecksumHeaders.writeListed(json, object.digests().checksum());
    return !isVersion2 || request.query().get("fetch-owner").equals("true")
        ? json.set("Owner", Owner.of(request.name()))
        : json;
  }

  private void echo(ObjectNode result, String parameter, String element) {
    String value = request.query().get(parameter);
    if (!value.isEmpty()) {
      result.put(element, encoded.apply(value));
    }
  }
}
