package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.AttributeColumns;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ObjectInfo;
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
 * Notes that hold what a backend cannot keep or list of its objects. A note belongs to one version,
 * so it no longer applies once the object is changed behind the CP's back.
 *
 * @param versionsDrift whether the same bytes can get a new version. A version with no note then
 *     borrows the attributes of a note of the same size, until its checksum settles the matter.
 */
record SidecarRows(Sql sql, InstantSource clock, boolean versionsDrift) {
  private static final String NAMED = "account = $1 and container = $2 and name = $3";
  private static final String BEST_FIRST = " order by settled is null, modified desc";

  /** The items as objects, in order, each with what its note adds. */
  Uni<List<ObjectInfo>> complete(Name container, List<Backend.Item> items) {
    return sql.rows(
            "select * from object_notes left join noted_sizes using (account, container, name, version)"
                + " where account = $1 and container = $2 and name = any($3)"
                + BEST_FIRST,
            container.account(),
            container.container(),
            items.stream().map(Backend.Item::name).toArray(String[]::new))
        .map(rows -> rows.stream().collect(Collectors.groupingBy(row -> row.getString("name"))))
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

  /** Those of the items whose versions have no note. */
  Uni<List<Backend.Item>> unnoted(Name container, List<Backend.Item> items) {
    return sql.rows(
            "select name, version from object_notes where account = $1 and container = $2 and name = any($3)",
            container.account(),
            container.container(),
            items.stream().map(Backend.Item::name).toArray(String[]::new))
        .map(
            rows ->
                rows.stream()
                    .map(row -> List.of(row.getString("name"), row.getString("version")))
                    .collect(Collectors.toSet()))
        .map(
            noted ->
                items.stream()
                    .filter(item -> !noted.contains(List.of(item.name(), item.version())))
                    .toList());
  }

  /** Writes the note of a version that is about to appear. */
  Uni<?> announce(ObjectInfo object) {
    return write(object, null, "nothing");
  }

  /**
   * Confirms the note of a version that has appeared, and drops those of the versions that were
   * there before its upload began.
   */
  Uni<?> settle(ObjectInfo object, Instant began) {
    return write(
            object,
            Sql.time(clock.instant()),
            """
        update set (md5, modified, content_type, headers, expires_at, segment_prefix, large_size, large_etag, settled) =
                   ($5, $6, $7, $8, $9, $10, $11, $12, $13)""")
        .call(() -> forget(object.name(), object.handle(), began));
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

  Uni<?> forget(Name name, String exceptVersion, Instant settledBefore) {
    return sql.rows(
        "delete from object_notes where "
            + NAMED
            + " and version <> $4 and coalesce(settled, modified + interval '1 day') <= $5",
        name.account(),
        name.container(),
        name.object(),
        exceptVersion,
        Sql.time(settledBefore));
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

  private Uni<?> writeMd5(ObjectInfo object) {
    return write(object, Sql.time(clock.instant()), "update set md5 = $5");
  }

  private Uni<?> write(ObjectInfo object, @Nullable OffsetDateTime settled, String onConflict) {
    Name name = object.name();
    Attributes attributes = object.attributes();
    return sql.rows(
        "with note as (insert into object_notes values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)"
            + " on conflict (account, container, name, version) do "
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
        versionsDrift);
  }

  private static ObjectInfo merge(Name name, Backend.Item item, List<Row> notes) {
    Optional<Row> own =
        notes.stream().filter(note -> note.getString("version").equals(item.version())).findFirst();
    Optional<Row> borrowed =
        notes.stream()
            .filter(note -> Objects.equals(note.getLong("size"), item.size()))
            .findFirst();
    return new ObjectInfo(
        name,
        item.version(),
        item.size(),
        own.map(note -> note.getString("md5")).orElse(item.md5()),
        own.map(note -> Sql.instant(note, "modified")).orElse(item.modified()),
        item.attributes().orElseGet(() -> attributesIn(own.or(() -> borrowed), name)));
  }

  private static ObjectInfo inheriting(ObjectInfo object, Optional<Row> earlier) {
    return new ObjectInfo(
        object.name(),
        object.handle(),
        object.size(),
        object.etag(),
        earlier.map(note -> Sql.instant(note, "modified")).orElse(object.modified()),
        attributesIn(earlier, object.name()));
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
