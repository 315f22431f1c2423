package dev.countersign.cp.store.swift;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.remote.Remote;
import dev.countersign.protocol.Json;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A listing from a Swift backend, whose pages may be shorter than ours. */
record SwiftListing(SwiftLink swift, String path, ListingQuery query) {
  Uni<List<Entry>> fetch() {
    return continueFrom(query.reverse() ? query.before() : query.after(), new ArrayList<>());
  }

  private Uni<List<Entry>> continueFrom(String marker, List<Entry> entries) {
    int limit = Math.min(ListingQuery.MAX_LIMIT, query.limit() - entries.size());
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
    return swift
        .send("GET", path + Remote.query(parameters))
        .chain(
            reply -> {
              Buffer body = swift.succeeded(reply, StoreError.NO_CONTAINER).body();
              JsonNode page = body.length() == 0 ? Json.array() : Json.parse(body.getBytes());
              page.forEach(json -> entries.add(entry(json)));
              // Swift's "path" takes repeated slashes for one, and so may list another folder.
              entries.removeIf(entry -> !entry.name().startsWith(query.prefix()));
              return page.size() == ListingQuery.MAX_LIMIT && entries.size() < query.limit()
                  ? continueFrom(entry(page.get(page.size() - 1)).name(), entries)
                  : Uni.createFrom().item(entries);
            });
  }

  private Entry entry(JsonNode json) {
    if (json.has("subdir")) {
      return new Entry.Subdir(json.get("subdir").asText());
    }
    String name = json.path("name").asText();
    long bytes = json.path("bytes").asLong();
    Instant modified =
        json.has("last_modified")
            ? Timestamps.parseListed(json.get("last_modified").asText())
            : Instant.EPOCH;
    if (path.isEmpty()) {
      return new Entry.OfContainer(name, new Totals(json.path("count").asLong(), bytes), modified);
    }
    return new Entry.OfObject(
        name,
        bytes,
        json.path("hash").asText(),
        json.path("content_type").asText(),
        modified,
        Optional.ofNullable(json.get("slo_etag"))
            .map(etag -> new Attributes.Whole(bytes, Remote.version(etag.asText()))));
  }
}
