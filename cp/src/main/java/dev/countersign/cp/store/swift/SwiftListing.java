package dev.countersign.cp.store.swift;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A listing from a Swift backend, whose pages may be shorter than ours. A faulty one fails. */
record SwiftListing(SwiftLink swift, String path, ListingQuery query) {
  Uni<List<Entry>> fetch() {
    return continueFrom(query.reverse() ? query.before() : query.after(), true, new ArrayList<>());
  }

  private Uni<List<Entry>> continueFrom(String marker, boolean isFirst, List<Entry> entries) {
    PageSizes sizes = swift.pageSizes();
    int limit = Math.min(sizes.allowed(), query.limit() - entries.size());
    return swift
        .send("GET", target(marker, limit))
        .chain(
            reply -> {
              if (sizes.lowerAfter(reply, limit)) {
                return continueFrom(marker, isFirst, entries);
              }
              List<Entry> page = lines(swift, reply).stream().map(this::entry).toList();
              if (!isFirst && !page.stream().allMatch(entry -> isBeyond(entry, marker))) {
                throw swift.unexpected("a listing does not advance");
              }
              // Swift's "path" takes repeated slashes for one, and so may list another folder.
              page.stream()
                  .filter(entry -> entry.name().startsWith(query.prefix()))
                  .forEach(entries::add);
              return sizes.isLast(page.size(), limit) || entries.size() >= query.limit()
                  ? Uni.createFrom().item(entries)
                  : continueFrom(page.get(page.size() - 1).name(), false, entries);
            });
  }

  private boolean isBeyond(Entry entry, String marker) {
    int order = Name.ORDER.compare(entry.name(), marker);
    return query.reverse() ? order < 0 : order > 0;
  }

  private String target(String marker, int limit) {
    Map<String, String> parameters =
        new HashMap<>(
            Map.of(
                "format",
                "json",
                "limit",
                Integer.toString(limit),
                "marker",
                marker,
                "end_marker",
                query.reverse() ? query.after() : query.before(),
                "reverse",
                query.reverse() ? "true" : "",
                "prefix",
                query.prefix(),
                "delimiter",
                query.delimiter()));
    parameters.values().removeIf(String::isEmpty);
    if (query.childrenOnly()) {
      parameters.put("path", query.prefix());
    }
    return path + RemoteStores.query(parameters);
  }

  static List<JsonNode> lines(SwiftLink swift, Reply reply) {
    if (swift.succeeded(reply, NoSuchContainer::new).status() == 204) {
      return List.of();
    }
    try {
      JsonNode page = Json.parse(reply.body().getBytes());
      if (!page.isArray()) {
        throw swift.unexpected("a listing is no JSON array");
      }
      return page.valueStream().toList();
    } catch (InvalidInputException e) {
      throw swift.unexpected("a listing is cut off or malformed");
    }
  }

  private Entry entry(JsonNode json) {
    Entry entry = objectOrSubdir(swift, json);
    return path.isEmpty() && entry instanceof Entry.OfObject listed
        ? new Entry.OfContainer(
            listed.name(),
            new Totals(json.path("count").asLong(), listed.size()),
            listed.modified())
        : entry;
  }

  static Entry objectOrSubdir(SwiftLink swift, JsonNode json) {
    if (json.path("subdir").isTextual()) {
      return new Entry.Subdir(json.get("subdir").asText());
    }
    String name = json.path("name").asText("");
    long bytes = json.path("bytes").asLong(-1);
    if (name.isEmpty() || bytes < 0) {
      throw swift.unexpected("a listing's entry lacks its name or its size");
    }
    return new Entry.OfObject(
        name,
        bytes,
        json.path("hash").asText(),
        json.path("content_type").asText(),
        modified(swift, json),
        Optional.ofNullable(json.get("slo_etag"))
            .map(etag -> new Attributes.Whole(bytes, RemoteStores.version(etag.asText()))));
  }

  private static Instant modified(SwiftLink swift, JsonNode json) {
    try {
      return json.has("last_modified")
          ? Timestamps.parseListed(json.get("last_modified").asText())
          : Instant.EPOCH;
    } catch (DateTimeParseException e) {
      throw swift.unexpected("a listing is cut off or malformed");
    }
  }
}
