package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.AttributeColumns;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.DigestColumns;
import dev.countersign.cp.store.Digests;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.sidecar.Backend.Stored;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import java.time.Instant;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Notes that hold what a backend cannot keep or list of its objects. A note belongs to one handle
 * and version id, so it no longer applies once the object is changed behind the CP's back. It stays
 * for as long as its version does.
 *
 * @param versionsDrift whether the same bytes can get a new version. A version with no note then
 *     borrows the attributes of a note of the same size, until its checksum settles the matter.
 */
record SidecarRows(Sql sql, InstantSource clock, boolean versionsDrift) {
  private static final String NAMED = "account = $1 and container = $2 and name = $3";
  private static final String BEST_FIRST = " order by settled is null, modified desc";

  /** A note may have 10,000 parts, so those are fetched only when one name is looked up. */
  private static final String OF_CONTAINER =
      """
      select name, version, version_id, md5, modified, content_type, headers, expires_at, segment_prefix,
             large_size, large_etag, settled, noncurrent, expiry_lifted, size, checksum, multipart_etag,
             case when cardinality($3::text[]) = 1 then parts end as parts
      from object_notes left join noted_sizes using (account, container, name, version, version_id)
      where account = $1 and container = $2""";

  /** The items as objects, in order, each with what its note adds. */
  Uni<List<ObjectInfo>> complete(Name container, List<Backend.Item> items) {
    return notesByName(container, items)
        .map(
            notes ->
                items.stream()
                    .map(
                        item ->
                            merge(
                                container.withObject(item.name()),
                                item,
                                notes.getOrDefault(item.name(), List.of())))
                    .toList());
  }

  /** Those of the items that have no note. */
  Uni<List<Backend.Item>> unnoted(Name container, List<Backend.Item> items) {
    return notesByName(container, items)
        .map(
            notes ->
                items.stream()
                    .filter(
                        item -> ownNote(item, notes.getOrDefault(item.name(), List.of())).isEmpty())
                    .toList());
  }

  /** Writes the note of a version that is about to appear, or that has become current again. */
  Uni<?> announce(ObjectInfo object) {
    return write(object, null, "update set noncurrent = false");
  }

  /** Drops an announced note, unless it has been confirmed. */
  Uni<?> retract(Name name, String handle) {
    return sql.rows(
        "delete from object_notes where "
            + NAMED
            + " and version_id = 'null' and version = $4 and settled is null",
        name.account(),
        name.container(),
        name.object(),
        handle);
  }

  /** Confirms the note of a version that has appeared, and supersedes the others. */
  Uni<?> settle(ObjectInfo object, Instant began) {
    return write(
            object,
            Sql.time(clock.instant()),
            """
        update set (md5, modified, content_type, headers, expires_at, segment_prefix, large_size, large_etag, settled) =
                   ($5, $6, $7, $8, $9, $10, $11, $12, $13),
                   (checksum, multipart_etag, parts) = ($17, $18, $19), noncurrent = false, expiry_lifted = false""")
        .call(
            () -> supersede(object.name(), new Stored(object.handle(), object.versionId()), began));
  }

  /**
   * Follows a new version or marker. One with the null id replaces the null version that was there
   * before it began. All other versions stay, and lose their expiry.
   */
  Uni<?> supersede(Name name, Stored latest, Instant began) {
    return sql.rows(
        """
        with replaced as (
          delete from object_notes
          where %s and $5 = 'null' and version_id = 'null' and version <> $4
            and coalesce(settled, modified + interval '1 day') <= $6)
        update object_notes
        set noncurrent = true, expiry_lifted = expiry_lifted or expires_at is not null, expires_at = null
        where %s and not noncurrent and version_id <> $5"""
            .formatted(NAMED, NAMED),
        name.account(),
        name.container(),
        name.object(),
        latest.handle(),
        latest.versionId(),
        Sql.time(began));
  }

  /**
   * Records a checksum that was worked out from the bytes, and leaves any newer attributes. Where
   * versions drift, the note of an earlier version with that checksum passes to this one.
   */
  Uni<?> learn(ObjectInfo object, Instant began) {
    if (!versionsDrift) {
      return writeMd5(object);
    }
    Name name = object.name();
    return sql.rows(
            "select * from object_notes where " + NAMED + " and md5 = $4" + BEST_FIRST,
            name.account(),
            name.container(),
            name.object(),
            object.etag())
        .map(rows -> inheriting(object, rows.stream().findFirst()))
        .call(this::writeMd5)
        .call(() -> forget(name, object.handle(), began));
  }

  /** Drops the notes of objects that were changed behind the CP's back, but of no version. */
  Uni<?> forget(Name name, String exceptVersion, Instant settledBefore) {
    return sql.rows(
        "delete from object_notes where "
            + NAMED
            + " and version_id = 'null' and not noncurrent"
            + " and version <> $4 and coalesce(settled, modified + interval '1 day') <= $5",
        name.account(),
        name.container(),
        name.object(),
        exceptVersion,
        Sql.time(settledBefore));
  }

  Uni<?> forgetVersion(Name name, String versionId) {
    return sql.rows(
        "delete from object_notes where " + NAMED + " and version_id = $4",
        name.account(),
        name.container(),
        name.object(),
        versionId);
  }

  /**
   * For a container that has gone: the notes of versions that were removed at the backend itself.
   */
  Uni<?> forgetVersions(Name container) {
    return sql.rows(
        "delete from object_notes where account = $1 and container = $2 and (noncurrent or version_id <> 'null')",
        container.account(),
        container.container());
  }

  /** Some names whose notes have expired: in the container, or else in the whole account. */
  Uni<List<Name>> expired(Name scope, int limit) {
    return sql.rows(
            "select distinct container, name from object_notes where account = $1 and $2 in ('', container) and expires_at <= $3 limit $4",
            scope.account(),
            scope.container(),
            Sql.time(clock.instant()),
            limit)
        .map(
            rows ->
                rows.stream()
                    .map(
                        row ->
                            new Name(
                                scope.account(), row.getString("container"), row.getString("name")))
                    .toList());
  }

  Uni<?> forgetExpired(Name name, Instant by) {
    return sql.rows(
        "delete from object_notes where " + NAMED + " and expires_at <= $4",
        name.account(),
        name.container(),
        name.object(),
        Sql.time(by));
  }

  /** For each name, the notes of its current object and of the versions that the items name. */
  private Uni<Map<String, List<Row>>> notesByName(Name container, List<Backend.Item> items) {
    return sql.rows(
            "select * from ("
                + (OF_CONTAINER + " and not noncurrent and name = any($3) union all ")
                + (OF_CONTAINER
                    + " and noncurrent and (name, version_id) in (select * from unnest($3::text[], $4::text[]))")
                + ") notes"
                + BEST_FIRST,
            container.account(),
            container.container(),
            items.stream().map(Backend.Item::name).toArray(String[]::new),
            items.stream().map(Backend.Item::versionId).toArray(String[]::new))
        .map(rows -> rows.stream().collect(Collectors.groupingBy(row -> row.getString("name"))));
  }

  private Uni<?> writeMd5(ObjectInfo object) {
    return write(object, Sql.time(clock.instant()), "update set md5 = $5");
  }

  private Uni<?> write(ObjectInfo object, @Nullable OffsetDateTime settled, String onConflict) {
    Name name = object.name();
    Attributes attributes = object.attributes();
    return sql.rows(
        "with note as (insert into object_notes (account, container, name, version, md5, modified, content_type,"
            + " headers, expires_at, segment_prefix, large_size, large_etag, settled, version_id,"
            + " checksum, multipart_etag, parts)"
            + " values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $16, $17, $18, $19)"
            + " on conflict (account, container, name, version_id, version) do "
            + onConflict
            + " returning account, container, name, version)"
            + " insert into noted_sizes select *, $14::bigint from note where $15 on conflict do nothing",
        name.account(),
        name.container(),
        name.object(),
        object.handle(),
        object.etag(),
        Sql.time(object.modified()),
        attributes.contentType(),
        Sql.encode(attributes.headers()),
        attributes.expiresAt().map(Sql::time).orElse(null),
        attributes.segmentPrefix().orElse(null),
        attributes.whole().map(Attributes.Whole::size).orElse(null),
        attributes.whole().map(Attributes.Whole::etag).orElse(null),
        settled,
        object.size(),
        versionsDrift,
        object.versionId(),
        DigestColumns.checksum(object.digests()),
        DigestColumns.multipartEtag(object.digests()),
        DigestColumns.parts(object.digests()));
  }

  private static ObjectInfo merge(Name name, Backend.Item item, List<Row> notes) {
    Optional<Row> own = ownNote(item, notes);
    Optional<Row> borrowed =
        notes.stream()
            .filter(note -> Objects.equals(note.getLong("size"), item.size()))
            .findFirst();
    Attributes attributes =
        item.attributes().orElseGet(() -> attributesIn(own.or(() -> borrowed), name));
    boolean isExpiryLifted = own.filter(note -> note.getBoolean("expiry_lifted")).isPresent();
    return new ObjectInfo(
            name,
            item.version(),
            item.size(),
            own.map(note -> note.getString("md5")).orElse(item.md5()),
            own.map(note -> Sql.instant(note, "modified")).orElse(item.modified()),
            isExpiryLifted ? attributes.withoutExpiry() : attributes,
            digestsIn(own))
        .asVersion(item.versionId(), item.protection());
  }

  /**
   * The note of the item's bytes and id. Where either side knows no id, that of the current object
   * serves: a listing of objects tells none, and neither do the notes of release 0.1.0.
   */
  private static Optional<Row> ownNote(Backend.Item item, List<Row> notes) {
    List<Row> ofBytes =
        notes.stream().filter(note -> note.getString("version").equals(item.version())).toList();
    boolean isListed = item.versionId().equals(Backend.Item.CURRENT);
    return ofBytes.stream()
        .filter(note -> note.getString("version_id").equals(item.versionId()))
        .findFirst()
        .or(
            () ->
                ofBytes.stream()
                    .filter(note -> !note.getBoolean("noncurrent"))
                    .filter(
                        note -> isListed || note.getString("version_id").equals(Version.NULL_ID))
                    .findFirst());
  }

  private static ObjectInfo inheriting(ObjectInfo object, Optional<Row> earlier) {
    return new ObjectInfo(
        object.name(),
        object.handle(),
        object.size(),
        object.etag(),
        earlier.map(note -> Sql.instant(note, "modified")).orElse(object.modified()),
        attributesIn(earlier, object.name()),
        digestsIn(earlier));
  }

  private static Digests digestsIn(Optional<Row> note) {
    return note.map(DigestColumns::digests).orElse(Digests.NONE);
  }

  private static Attributes attributesIn(Optional<Row> note, Name name) {
    return note.map(AttributeColumns::attributes)
        .orElseGet(
            () ->
                new Attributes(
                    Attributes.guessType(name),
                    Map.of(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty()));
  }
}
