package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionEntry.OfVersion;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.store.remote.VersionPager;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Lists a bucket's versions, each with its ETag where an entry has the MD5. */
record VersionListing(S3Link s3) {
  /** Where a page starts. */
  private record Marker(String key, String versionId) {}

  private record Page(List<VersionEntry> entries, Optional<Marker> next) {}

  /**
   * The rest of the name that the last page ended in is listed by itself. If that name has gone,
   * MinIO applies the version marker to the next one, and skips its null version.
   */
  Uni<List<VersionEntry>> page(Name container, VersionQuery query) {
    VersionPager pager = new VersionPager(query);
    int size = pager.fetchSize();
    Multi<VersionEntry> laterNames =
        fetch(
            container,
            new VersionQuery(query.prefix(), pager.delimiter(), query.after(), "", size));
    if (!query.resumesName()) {
      return pager.page(laterNames);
    }
    if (!VersionCalls.isWellFormed(query.afterVersion())) {
      throw new InvalidInputException("the version marker is not an id of this account's store");
    }
    Multi<VersionEntry> restOfName =
        fetch(
                container,
                new VersionQuery(query.after(), "", query.after(), query.afterVersion(), size))
            .select()
            .first(entry -> entry.name().equals(query.after()));
    return pager.page(Multi.createBy().concatenating().streams(restOfName, laterNames));
  }

  Multi<VersionEntry> all(Name container) {
    return fetch(container, VersionQuery.ofPrefix("", 1000));
  }

  /** Whether any name with this prefix has a version or a marker. */
  Uni<Boolean> holdsAny(Name container, String prefix) {
    return fetch(container, VersionQuery.ofPrefix(prefix, 1)).toUni().map(first -> first != null);
  }

  /** All that the store lists from there on, on demand. The limit is that of one request. */
  Multi<VersionEntry> fetch(Name container, VersionQuery query) {
    return Multi.createBy()
        .repeating()
        .uni(
            () -> new Progress(new Marker(query.after(), query.afterVersion())),
            progress ->
                s3.send("GET", container, parameters(query, progress.marker))
                    .map(this::read)
                    .invoke(progress::advance))
        .whilst(page -> page.next().isPresent())
        .onItem()
        .transformToIterable(Page::entries);
  }

  private static Map<String, String> parameters(VersionQuery query, Marker marker) {
    Map<String, String> parameters = new HashMap<>();
    parameters.put("prefix", query.prefix());
    parameters.put("delimiter", query.delimiter());
    parameters.put("key-marker", marker.key());
    parameters.put("version-id-marker", marker.versionId());
    parameters.put("max-keys", Integer.toString(query.limit()));
    parameters.put("encoding-type", "url");
    parameters.values().removeIf(String::isEmpty);
    parameters.put("versions", "");
    return parameters;
  }

  private Page read(Reply reply) {
    try {
      return pageIn(s3.result(reply, "ListVersionsResult"));
    } catch (NumberFormatException | DateTimeParseException | InvalidInputException e) {
      throw s3.unexpected("a listing of versions holds a malformed name, size or time");
    }
  }

  private Page pageIn(Element page) {
    UnaryOperator<String> decode = S3Pages.keyDecoder(page);
    List<VersionEntry> entries = new ArrayList<>();
    for (Element child : page.children()) {
      if (child.name().equals("CommonPrefixes")) {
        entries.add(new VersionEntry.Subdir(decode.apply(required(child, "Prefix"))));
      } else if (child.name().equals("Version") || child.name().equals("DeleteMarker")) {
        entries.add(version(decode.apply(required(child, "Key")), child));
      }
    }
    // Folders come apart from keys. The sort is stable, so a key's versions keep their order.
    entries.sort(Comparator.comparing(VersionEntry::name, Name.ORDER));
    if (required(page, "IsTruncated").equals("false")) {
      return new Page(entries, Optional.empty());
    }
    // The store's own markers are the last resort, since Swift's name the wrong version.
    Marker next =
        entries.isEmpty()
            ? new Marker(
                decode.apply(required(page, "NextKeyMarker")), page.text("NextVersionIdMarker"))
            : after(entries.get(entries.size() - 1));
    return new Page(entries, Optional.of(next));
  }

  private static Marker after(VersionEntry last) {
    return new Marker(last.name(), last instanceof OfVersion version ? version.versionId() : "");
  }

  private OfVersion version(String key, Element listed) {
    String id = required(listed, "VersionId");
    boolean latest = listed.text("IsLatest").equals("true");
    Instant modified = Instant.parse(listed.text("LastModified"));
    if (listed.name().equals("DeleteMarker")) {
      return new OfVersion(key, id, latest, modified, Optional.empty());
    }
    long size = Long.parseLong(listed.text("Size"));
    if (size < 0) {
      throw s3.unexpected("a listing holds a negative size");
    }
    String handle = RemoteStores.version(listed.text("ETag"));
    return OfVersion.of(
        new Entry.OfObject(key, size, handle, "", modified, Optional.empty()), id, latest);
  }

  private String required(Element parent, String child) {
    return new S3Pages(s3).required(parent, child);
  }

  private final class Progress {
    private final Set<Marker> passed = new HashSet<>();
    private Marker marker;
    private int emptyPages;

    Progress(Marker start) {
      marker = start;
    }

    void advance(Page page) {
      passed.add(marker);
      emptyPages = page.entries().isEmpty() ? emptyPages + 1 : 0;
      if (page.next().filter(passed::contains).isPresent()
          || emptyPages > S3Pages.MAX_EMPTY_PAGES) {
        throw s3.unexpected("a listing of versions does not advance");
      }
      marker = page.next().orElse(marker);
    }
  }
}
