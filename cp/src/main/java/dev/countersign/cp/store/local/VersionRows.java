package dev.countersign.cp.store.local;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;

/** The local store's versions and delete markers, whether they are current or not. */
@Singleton
class VersionRows {
  private static final String FIND = "select * from find_version($1, $2, $3)";

  /** The version is in one of the two tables. */
  private static final String AMEND =
      """
      with current as (
        update objects set (tags, retention_mode, retain_until, legal_hold) = ($4, $5, $6, $7)
        where container_id = $1 and name = $2 and serial = $3)
      update object_versions set (tags, retention_mode, retain_until, legal_hold) = ($4, $5, $6, $7)
      where container_id = $1 and name = $2 and serial = $3""";

  private static final String WITH_NAMES =
      "select v.*, c.account, c.name as container from (%s) v, lateral (select * from containers where id = v.container_id offset 0) c";

  /** What a removal may remove. The database knows these by their names. */
  enum Reach {
    LONE_MARKER,
    NONCURRENT,
    UNPROTECTED,
    DESPITE_GOVERNANCE
  }

  record Removed(Optional<Version> version, List<UUID> freed) {}

  private final ObjectRows objects;
  private final Sql sql;
  private final InstantSource clock;

  VersionRows(ObjectRows objects, Sql sql, InstantSource clock) {
    this.objects = objects;
    this.sql = sql;
    this.clock = clock;
  }

  Uni<Optional<Version>> find(long containerId, Name name, String id) {
    return sql.rows(FIND, containerId, name.object(), id).map(rows -> first(name, rows));
  }

  Uni<Optional<Version>> latest(long containerId, Name name) {
    return sql.rows("select * from latest_version($1, $2)", containerId, name.object())
        .map(rows -> first(name, rows));
  }

  Uni<List<VersionEntry>> list(long containerId, VersionQuery query) {
    return sql.page(VersionListingSql.STATEMENT, VersionListingSql.parameters(containerId, query))
        .map(rows -> rows.stream().map(VersionListingSql::entry).toList());
  }

  /** The statement that removes the version also checks its protection. */
  Uni<Removed> remove(long containerId, Name name, String id, Reach reach) {
    return sql.change(
            rows -> objects.forget(name),
            "select (removed).*, unreferenced(dropped) as freed from remove_version($1, $2, $3, $4, $5)",
            containerId,
            name.object(),
            id,
            Sql.time(clock.instant()),
            reach.name())
        .map(rows -> new Removed(first(name, rows), ObjectColumns.freed(rows)))
        .onFailure()
        .transform(ObjectRows::translate);
  }

  /**
   * Gives an object's version the tags and the protection that the function makes of it, or fails
   * as the function does. The name is locked meanwhile, so no removal can come between.
   */
  Uni<Void> amend(long containerId, Name name, String id, UnaryOperator<ObjectInfo> change) {
    return sql.transaction(
        tx ->
            Sql.byAnyIndex(
                    tx,
                    "select pg_advisory_xact_lock(name_lock($1, $2))::text",
                    containerId,
                    name.object())
                .chain(() -> Sql.rows(tx, FIND, containerId, name.object(), id))
                .map(VersionRows::ofAnObject)
                .chain(row -> write(tx, row, change.apply(ObjectColumns.info(name, row)))),
        () -> objects.forget(name));
  }

  /** Those of the blobs that no version has. */
  Uni<List<UUID>> unreferenced(List<UUID> candidates) {
    return sql.rows("select unreferenced($1) as freed", (Object) candidates.toArray(UUID[]::new))
        .map(ObjectColumns::freed);
  }

  /** For each blob of any account, in their order, one of the versions that have it. */
  Uni<List<ObjectInfo>> after(UUID blob, int limit) {
    return named(
        "select distinct on (blob) * from all_versions where blob > $1 order by blob limit $2",
        blob,
        limit);
  }

  Uni<List<ObjectInfo>> having(UUID blob, int limit) {
    return named("select * from all_versions where blob = $1 limit $2", blob, limit);
  }

  private Uni<List<ObjectInfo>> named(String versions, UUID blob, int limit) {
    return sql.page(WITH_NAMES.formatted(versions) + " order by blob", blob, limit)
        .map(rows -> rows.stream().map(VersionRows::infoWithName).toList());
  }

  private static Uni<Void> write(SqlClient tx, Row row, ObjectInfo changed) {
    Protection protection = changed.protection();
    return Sql.rows(
            tx,
            AMEND,
            row.getLong("container_id"),
            row.getString("name"),
            row.getLong("serial"),
            ObjectColumns.tags(changed),
            protection.retention().map(held -> held.mode().name()).orElse(null),
            protection.retention().map(Retention::until).map(Sql::time).orElse(null),
            protection.legalHold())
        .replaceWithVoid();
  }

  private static Row ofAnObject(List<Row> rows) {
    return rows.stream()
        .filter(row -> !ObjectColumns.isMarker(row))
        .findFirst()
        .orElseThrow(NoSuchVersion::new);
  }

  private static Optional<Version> first(Name name, List<Row> rows) {
    return rows.stream()
        .filter(row -> row.getString("version_id") != null)
        .findFirst()
        .map(row -> ObjectColumns.version(name, row));
  }

  private static ObjectInfo infoWithName(Row row) {
    return ObjectColumns.info(
        new Name(row.getString("account"), row.getString("container"), row.getString("name")), row);
  }
}
