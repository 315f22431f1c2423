package dev.countersign.cp.store.noted;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ObjectInfo;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import java.time.Instant;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a backend cannot keep or list of its objects. A note belongs to one version, so it lapses
 * when someone changes the object behind the CP's back.
 */
record Notes(Sql sql, InstantSource clock) {
  private static final String NAMED = "account = $1 and container = $2 and name = $3";

  /** The items as objects, in order, each with what its note adds. */
  Uni<List<ObjectInfo>> complete(Name container, List<Backend.Item> items) {
    return sql.rows(
            "select * from object_notes where account = $1 and container = $2 and name = any($3)",
            container.account(),
            container.container(),
            items.stream().map(Backend.Item::name).toArray(String[]::new))
        .map(
            rows ->
                rows.stream()
                    .collect(
                        Collectors.toMap(
                            row -> List.of(row.getString("name"), row.getString("version")),
                            row -> row)))
        .map(
            notes ->
                items.stream()
                    .map(
                        item ->
                            merge(
                                container.withObject(item.name()),
                                item,
                                notes.get(List.of(item.name(), item.version()))))
                    .toList());
  }

  /** For a version that is about to appear. */
  Uni<?> announce(ObjectInfo object) {
    return write(object, null, "nothing");
  }

  /**
   * For a version that has appeared. Notes that were settled before its upload began are outdated.
   */
  Uni<?> settle(ObjectInfo object, Instant began) {
    return write(
            object,
            Sql.time(clock.instant()),
            """
        update set (md5, modified, content_type, headers, expires_at, segment_prefix, large_size, large_etag, settled) =
                   ($5, $6, $7, $8, $9, $10, $11, $12, $13)""")
        .call(() -> forget(object.name(), object.version(), began));
  }

  /** Records a checksum that was worked out from the bytes, and leaves any newer attributes. */
  Uni<?> learn(ObjectInfo object) {
    return write(object, Sql.time(clock.instant()), "update set md5 = $5");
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

  private Uni<?> write(ObjectInfo object, @Nullable OffsetDateTime settled, String onConflict) {
    Name name = object.name();
    Attributes attributes = object.attributes();
    return sql.rows(
        "insert into object_notes values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)"
            + " on conflict (account, container, name, version) do "
            + onConflict,
        name.account(),
        name.container(),
        name.object(),
        object.version(),
        object.etag(),
        Sql.time(object.modified()),
        attributes.contentType(),
        Sql.encode(attributes.headers()),
        attributes.expiresAt().map(Sql::time).orElse(null),
        attributes.segmentPrefix().orElse(null),
        attributes.whole().map(Attributes.Whole::size).orElse(null),
        attributes.whole().map(Attributes.Whole::etag).orElse(null),
        settled);
  }

  private static ObjectInfo merge(Name name, Backend.Item item, @Nullable Row note) {
    Attributes attributes =
        item.attributes()
            .orElseGet(
                () ->
                    note != null
                        ? Sql.attributes(note)
                        : new Attributes(
                            Attributes.guessType(name),
                            Map.of(),
                            Optional.empty(),
                            Optional.empty(),
                            Optional.empty()));
    return new ObjectInfo(
        name,
        item.version(),
        item.size(),
        note == null ? item.md5() : note.getString("md5"),
        note == null ? item.modified() : Sql.instant(note, "modified"),
        attributes);
  }
}
