package dev.countersign.cp.door.swift;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.AnswerJson;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A GET of a container with {@code ?versions}. As in Swift, the answer is only JSON. */
final class VersionListing {
  private static final String MARKER_TYPE = "application/x-deleted;swift_versions_deleted=1";
  private static final String MD5_OF_NOTHING = Md5.of(new byte[0]);

  /**
   * A version, or a delete marker, which Swift shows as an empty object of a special type.
   *
   * @param sloEtag the ETag of a static large object's whole
   */
  @RegisterForReflection
  record OfVersion(
      String name,
      String versionId,
      boolean isLatest,
      String hash,
      long bytes,
      String contentType,
      String lastModified,
      @Nullable String sloEtag)
      implements Answer {}

  private final SwiftRequest request;
  private final VersionQuery query;
  private final String endMarker;

  VersionListing(SwiftRequest request) {
    Format.requireJson(request);
    ListingQuery names = new Listing(request).query();
    String afterVersion = request.query().get("version_marker");
    if (names.reverse() || names.childrenOnly()) {
      throw new InvalidInputException("a listing of versions takes neither reverse nor path");
    }
    if (names.after().isEmpty() && !afterVersion.isEmpty()) {
      throw new InvalidInputException("version_marker needs a marker");
    }
    this.request = request;
    this.endMarker = names.before();
    this.query =
        new VersionQuery(
            names.prefix(), names.delimiter(), names.after(), afterVersion, names.limit());
  }

  VersionQuery query() {
    return query;
  }

  void send(List<VersionEntry> entries) {
    request.response().putHeader("Content-Type", "application/json; charset=utf-8");
    Listing.end(request.response(), render(entries));
  }

  String render(List<VersionEntry> entries) {
    return AnswerJson.textOf(
        entries.stream()
            .filter(entry -> endMarker.isEmpty() || Name.ORDER.compare(entry.name(), endMarker) < 0)
            .map(VersionListing::shown)
            .toList());
  }

  private static Answer shown(VersionEntry entry) {
    if (!(entry instanceof VersionEntry.OfVersion version)) {
      return new ListingEntry.Subdir(entry.name());
    }
    ListingEntry.OfObject object =
        version.object().map(ListingEntry.OfObject::of).orElseGet(() -> asObject(version));
    return new OfVersion(
        version.name(),
        version.versionId(),
        version.latest(),
        object.hash(),
        object.bytes(),
        object.contentType(),
        object.lastModified(),
        object.sloEtag());
  }

  private static ListingEntry.OfObject asObject(VersionEntry.OfVersion marker) {
    return new ListingEntry.OfObject(
        marker.name(), MD5_OF_NOTHING, 0, MARKER_TYPE, Timestamps.listed(marker.modified()), null);
  }
}
