package dev.countersign.cp.store.local;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import dev.countersign.service.database.DatabaseFailures;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The local store's current objects. Each change is one statement, and gives the blobs that it
 * freed.
 */
@Singleton
class ObjectRows {
  private static final int MAX_LOST_RACES = 100;
  private static final String NO_DATA_FOUND = "P0002";
  private static final String RESTRICT_VIOLATION = "23001";
  private static final String OUTCOME =
      "select version_id, existed, unreferenced(dropped) as freed from ";
  private static final String IN_CONTAINER =
      "container_id = (select id from containers where account = $1 and name = $2)";

  /**
   * What a change did.
   *
   * @param versionId of the version or the delete marker that it made
   * @param existed whether the name had a current object
   */
  record Outcome(Optional<String> versionId, boolean existed, List<UUID> freed) {}

  /** A statement that fails with {@link AlreadyExists} unless the name is as it expects. */
  private interface Swap {
    Uni<Outcome> run(boolean expectsNoObject, @Nullable UUID expectedBlob);
  }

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

  void forget(Name name) {
    cache.forget(name);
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

  Uni<Outcome> put(long containerId, ObjectInfo object, Precondition precondition) {
    return provided(
        precondition,
        object,
        (absent, blob) ->
            change(
                List.of(object.name()),
                "put_object(" + ObjectColumns.ROW + ", $21, $22)",
                ObjectColumns.values(containerId, object, absent, blob)));
  }

  /** Also deletes the objects that were its parts, so that no total ever counts both. */
  Uni<Outcome> putJoined(
      long containerId,
      ObjectInfo object,
      Precondition precondition,
      long holderId,
      Assembly.OfObjects assembly) {
    String[] parts = assembly.parts().stream().map(Assembly.Part::handle).toArray(String[]::new);
    List<Name> names =
        Stream.concat(
                Stream.of(object.name()), Stream.of(parts).map(assembly.container()::withObject))
            .toList();
    String statement =
        "with parts as (delete from objects where container_id = $23 and name = any($24)) "
            + (OUTCOME + "put_object(" + ObjectColumns.ROW + ", $21, $22)");
    return provided(
        precondition,
        object,
        (absent, blob) ->
            run(
                names,
                statement,
                ObjectColumns.values(containerId, object, absent, blob, holderId, parts)));
  }

  /** Stores an object that has the blob of {@code source}, which is a version of the same name. */
  Uni<Outcome> restore(
      long containerId, ObjectInfo source, ObjectInfo object, Precondition precondition) {
    return provided(
        precondition,
        object,
        (absent, blob) ->
            change(
                List.of(object.name()),
                "restore_version(" + ObjectColumns.ROW + ", $21, $22, $23)",
                ObjectColumns.values(containerId, object, absent, blob, source.versionId())));
  }

  /**
   * Gives {@code source}'s blob the name and attributes of {@code object}; the names may be equal.
   */
  Uni<Outcome> move(
      long sourceContainerId,
      ObjectInfo source,
      long containerId,
      ObjectInfo object,
      Precondition precondition) {
    return provided(
        precondition,
        object,
        (absent, blob) ->
            change(
                List.of(source.name(), object.name()),
                "move_object(" + ObjectColumns.ROW + ", $21, $22, $23, $24, $25, $26)",
                ObjectColumns.values(
                    containerId,
                    object,
                    absent,
                    blob,
                    sourceContainerId,
                    source.name().object(),
                    Sql.time(source.modified()),
                    ObjectColumns.tags(source))));
  }

  Uni<Outcome> delete(long containerId, Name name) {
    return change(
        List.of(name),
        "delete_object($1, $2, $3)",
        containerId,
        name.object(),
        Sql.time(clock.instant()));
  }

  Uni<Outcome> deleteIfUnchanged(long containerId, ObjectInfo object) {
    return change(
        List.of(object.name()),
        "delete_object($1, $2, $3, $4, $5, $6)",
        containerId,
        object.name().object(),
        Sql.time(clock.instant()),
        Blob.of(object).id(),
        Sql.time(object.modified()),
        ObjectColumns.tags(object));
  }

  /**
   * Decides the condition on the name's current object, and has the statement check that it is
   * still that one. If another writer came between, the condition is decided again.
   */
  private Uni<Outcome> provided(Precondition precondition, ObjectInfo next, Swap statement) {
    if (precondition.isNone() || precondition.equals(Precondition.ABSENT)) {
      return statement.run(precondition.requiresAbsence(), null);
    }
    return Uni.createFrom()
        .deferred(() -> load(next.name()))
        .map(found -> found.filter(current -> current.attributes().isLiveAt(next.modified())))
        .invoke(precondition::check)
        .chain(
            current ->
                statement.run(current.isEmpty(), current.map(Blob::of).map(Blob::id).orElse(null)))
        .onFailure(AlreadyExists.class)
        .retry()
        .atMost(MAX_LOST_RACES);
  }

  private Uni<Optional<ObjectInfo>> load(Name name) {
    return sql.rows(
            "select * from objects where " + IN_CONTAINER + " and name = $3",
            name.account(),
            name.container(),
            name.object())
        .map(rows -> rows.stream().findFirst().map(row -> ObjectColumns.info(name, row)));
  }

  private Uni<Outcome> change(List<Name> names, String call, @Nullable Object... parameters) {
    return run(names, OUTCOME + call, parameters);
  }

  private Uni<Outcome> run(List<Name> names, String statement, @Nullable Object... parameters) {
    return sql.change(rows -> names.forEach(cache::forget), statement, parameters)
        .map(
            rows ->
                new Outcome(
                    Optional.ofNullable(rows.get(0).getString("version_id")),
                    rows.get(0).getBoolean("existed"),
                    ObjectColumns.freed(rows)))
        .onFailure()
        .transform(ObjectRows::translate);
  }

  /** Gives the errors that the database's functions raise their types. */
  static Throwable translate(Throwable failure) {
    if (DatabaseFailures.hasState(failure, RESTRICT_VIOLATION)) {
      return new VersionLocked();
    }
    if (DatabaseFailures.hasState(failure, DatabaseFailures.FOREIGN_KEY_VIOLATION)) {
      return new NoSuchContainer();
    }
    if (DatabaseFailures.hasState(failure, DatabaseFailures.UNIQUE_VIOLATION)) {
      return new AlreadyExists();
    }
    return DatabaseFailures.hasState(failure, NO_DATA_FOUND) ? new ObjectChanged() : failure;
  }
}
