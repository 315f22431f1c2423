package dev.countersign.cp.store.swift;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionEntry.OfVersion;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.store.remote.VersionPager;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One page of a Swift container's versions, joined from as many of Swift's as it takes. */
final class SwiftVersionListing {
  private static final String MARKER_TYPE = "application/x-deleted;swift_versions_deleted=1";

  /**
   * A null version is always its name's newest, so all that have an id follow it. Given the marker
   * "null" itself, Swift 2.30 leaves out the old versions of every later name.
   */
  private static final String NEWER_THAN_ANY = "9999999999.99999";

  private final SwiftLink swift;
  private final Name container;
  private final VersionPager pager;

  /** Where Swift's next page starts. */
  private VersionQuery position;

  private boolean hasEnded;

  SwiftVersionListing(SwiftLink swift, Name container, VersionQuery query) {
    this.swift = swift;
    this.container = container;
    this.pager = new VersionPager(query);
    this.position = query;
  }

  Uni<List<VersionEntry>> fetch() {
    return pager.page(
        Multi.createBy()
            .repeating()
            .uni(this::nextPage)
            .whilst(page -> !hasEnded)
            .onItem()
            .transformToIterable(page -> page));
  }

  private Uni<List<VersionEntry>> nextPage() {
    PageSizes sizes = swift.pageSizes();
    int limit = Math.min(sizes.allowed(), pager.fetchSize());
    return swift
        .send("GET", target(limit))
        .chain(
            reply -> {
              if (sizes.lowerAfter(reply, limit)) {
                return nextPage();
              }
              VersionQuery start = position;
              List<VersionEntry> page = read(reply);
              hasEnded = sizes.isLast(page.size(), limit);
              if (!hasEnded && position.equals(start)) {
                throw swift.unexpected("a listing of versions does not advance");
              }
              return Uni.createFrom().item(page);
            });
  }

  private String target(int limit) {
    Map<String, String> parameters = new HashMap<>();
    parameters.put("format", "json");
    parameters.put("limit", Integer.toString(limit));
    parameters.put("prefix", position.prefix());
    parameters.put("delimiter", pager.delimiter());
    parameters.put("marker", position.after());
    parameters.put("version_marker", position.after().isEmpty() ? "" : versionMarker());
    parameters.values().removeIf(String::isEmpty);
    parameters.put("versions", "");
    return RemoteStores.path(container) + RemoteStores.query(parameters);
  }

  private String versionMarker() {
    String id = position.afterVersion();
    if (id.equals(Version.NULL_ID)) {
      return NEWER_THAN_ANY;
    }
    if (!id.isEmpty() && !SwiftVersion.isId(id)) {
      throw new InvalidInputException("the version marker is not an id of this account's store");
    }
    return id;
  }

  private List<VersionEntry> read(Reply reply) {
    List<VersionEntry> page = new ArrayList<>();
    for (JsonNode json : SwiftListing.lines(swift, reply)) {
      VersionEntry entry = entry(json);
      if (entry instanceof OfVersion && Name.ORDER.compare(entry.name(), position.after()) < 0) {
        throw swift.unexpected("a listing of versions is out of order");
      }
      page.add(entry);
      position = position.following(entry);
    }
    return page;
  }

  /** Swift takes the first marker of a name on each page for the latest version. */
  private VersionEntry entry(JsonNode json) {
    Entry entry = SwiftListing.objectOrSubdir(swift, json);
    if (!(entry instanceof Entry.OfObject object)) {
      return new VersionEntry.Subdir(entry.name());
    }
    boolean isMarker = object.contentType().equals(MARKER_TYPE);
    boolean followsNewer = object.name().equals(position.after());
    return new OfVersion(
        object.name(),
        json.path("version_id").asText(Version.NULL_ID),
        json.path("is_latest").asBoolean() && !(isMarker && followsNewer),
        object.modified(),
        isMarker ? Optional.empty() : Optional.of(object));
  }
}
