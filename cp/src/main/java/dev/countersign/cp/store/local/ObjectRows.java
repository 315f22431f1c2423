package dev.countersign.cp.store.local;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.service.database.DatabaseFailures;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** The local store's objects. Each change is one statement, and gives the blobs that it freed. */
@Singleton
class ObjectRows {
  private static final String NO_DATA_FOUND = "P0002";
  private static final String IN_CONTAINER =
      "container_id = (select id from containers where account = $1 and name = $2)";

  record Deleted(boolean wasLive, List<UUID> freed) {}

  private final ReadCache<Name, Optional<ObjectInfo>> cache;
  private final Sql sql;
  private final InstantSource clock;

  ObjectRows(Sql sql, InstantSource clock, Caches caches) {
    this.cache =
        caches.own(
            "objects",
            (name, object) -> ObjectColumns.estimateBytes(object.orElseThrow()),
            Optional::isPresent);
    this.sql = sql;
    this.clock = clock;
  }

  Uni<Optional<ObjectInfo>> find(Name name) {
    return cache
        .get(name, () -> load(name))
        .map(found -> found.filter(object -> object.attributes().isLiveAt(clock.instant())));
  }

  /** Whether the table, whatever the cache says, still gives the name this version. */
  Uni<Boolean> isCurrent(ObjectInfo object) {
    cache.forget(object.name());
    return load(object.name())
        .map(found -> found.map(ObjectInfo::handle).equals(Optional.of(object.handle())));
  }

  Uni<List<Entry>> list(long containerId, ListingQuery query) {
    String live =
        "objects where container_id = $1 and (expires_at is null or expires_at > %s)"
            .formatted(ListingSql.NOW);
    ListingSql listing =
        new ListingSql(ObjectColumns.LISTED, live, containerId, query).at(clock.instant());
    return sql.page(listing.statement(), listing.parameters())
        .map(rows -> ListingSql.entries(rows, query, ObjectColumns::entry));
  }

  Uni<List<UUID>> put(long containerId, ObjectInfo object, Precondition precondition) {
    String statement = "select put_object(" + ObjectColumns.ROW + ", $14) as blob";
    return freed(
        sql.change(
            rows -> cache.forget(object.name()),
            statement,
            ObjectColumns.values(containerId, object, precondition.requiresAbsence())));
  }

  /**
   * Gives {@code source}'s blob the name and attributes of {@code object}; the names may be equal.
   */
  Uni<List<UUID>> move(
      long sourceContainerId,
      ObjectInfo source,
      long containerId,
      ObjectInfo object,
      Precondition precondition) {
    String statement = "select move_object(" + ObjectColumns.ROW + ", $14, $15, $16, $17) as blob";
    return freed(
        sql.change(
            rows -> List.of(source.name(), object.name()).forEach(cache::forget),
            statement,
            ObjectColumns.values(
                containerId,
                object,
                precondition.requiresAbsence(),
                sourceContainerId,
                source.name().object(),
                Sql.time(source.modified()))));
  }

  Uni<Deleted> delete(Name name) {
    return delete(name, "", name.account(), name.container(), name.object());
  }

  Uni<Deleted> deleteIfUnchanged(ObjectInfo object) {
    Name name = object.name();
    return delete(
        name,
        " and blob = $4 and modified = $5",
        name.account(),
        name.container(),
        name.object(),
        Blob.of(object).id(),
        Sql.time(object.modified()));
  }

  private Uni<Deleted> delete(Name name, String condition, Object... parameters) {
    String statement =
        "delete from objects where " + IN_CONTAINER + " and name = $3" + condition + " returning *";
    return sql.change(rows -> cache.forget(name), statement, parameters)
        .map(
            rows ->
                new Deleted(
                    rows.stream()
                        .anyMatch(
                            row ->
                                ObjectColumns.info(name, row)
                                    .attributes()
                                    .isLiveAt(clock.instant())),
                    ObjectColumns.blobs(rows)));
  }

  /** Those of the blobs that no object has. */
  Uni<List<UUID>> unreferenced(List<UUID> candidates) {
    String statement =
        "select unnest($1::uuid[]) as blob except select blob from objects where blob = any($1)";
    return sql.rows(statement, (Object) candidates.toArray(UUID[]::new)).map(ObjectColumns::blobs);
  }

  /** Objects of every account, in the order of their blobs. */
  Uni<List<ObjectInfo>> after(UUID blob, int limit) {
    String statement =
        """
        select o.*, c.account, c.name as container from objects o join containers c on c.id = o.container_id
        where blob > $1 order by blob limit $2""";
    return sql.page(statement, blob, limit)
        .map(rows -> rows.stream().map(ObjectRows::infoWithName).toList());
  }

  private Uni<Optional<ObjectInfo>> load(Name name) {
    return sql.rows(
            "select * from objects where " + IN_CONTAINER + " and name = $3",
            name.account(),
            name.container(),
            name.object())
        .map(rows -> rows.stream().findFirst().map(row -> ObjectColumns.info(name, row)));
  }

  private static ObjectInfo infoWithName(Row row) {
    return ObjectColumns.info(
        new Name(row.getString("account"), row.getString("container"), row.getString("name")), row);
  }

  private static Uni<List<UUID>> freed(Uni<List<Row>> change) {
    return change.map(ObjectColumns::blobs).onFailure().transform(ObjectRows::translate);
  }

  private static Throwable translate(Throwable failure) {
    if (DatabaseFailures.hasState(failure, DatabaseFailures.FOREIGN_KEY_VIOLATION)) {
      return new NoSuchContainer();
    }
    if (DatabaseFailures.hasState(failure, DatabaseFailures.UNIQUE_VIOLATION)) {
      return new AlreadyExists();
    }
    return DatabaseFailures.hasState(failure, NO_DATA_FOUND) ? new ObjectChanged() : failure;
  }
}
