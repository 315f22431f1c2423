package dev.countersign.cp.store.remote;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Version;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The tags of objects on a backend, which the CP's database keeps: Swift and WebDAV have no tags,
 * and their metadata cannot change without the object's time. Changes need the object's lock.
 */
@Singleton
public class RemoteTags {
  private static final String KEY = "container = $1 and name = $2 and version_id = $3";
  private static final String WRITE =
      """
      with tagged as (insert into tagged_containers values ($1) on conflict do nothing)
      insert into object_tags values ($1, $2, $3, $4, $5, $6)
      on conflict (container, name, version_id) do update set (handle, md5, tags) = ($4, $5, $6)""";

  /** Whether a container may hold tags. Where it does not, objects cost no query. */
  private final ReadCache<String, Boolean> tagged;

  private final Sql sql;

  RemoteTags(Sql sql, Caches caches) {
    this.tagged = caches.shared("tagged", key -> key, (key, flag) -> key.length(), flag -> true);
    this.sql = sql;
  }

  /** The object, if any, with its tags. */
  Uni<Optional<ObjectInfo>> attach(Optional<ObjectInfo> found) {
    return found.isEmpty() ? Uni.createFrom().item(found) : withTags(found.get()).map(Optional::of);
  }

  Uni<Optional<Version>> attachToVersion(Optional<Version> found) {
    return found.orElse(null) instanceof ObjectInfo object
        ? withTags(object).map(Optional::of)
        : Uni.createFrom().item(found);
  }

  /** Makes these the tags of exactly this version. */
  Uni<?> set(ObjectInfo object, Map<String, String> tags) {
    Name name = object.name();
    if (tags.isEmpty()) {
      return forget(name, object.versionId());
    }
    return isTagged(name)
        .chain(
            known ->
                sql.change(
                    rows -> {
                      if (!known) {
                        tagged.forget(containerOf(name));
                      }
                    },
                    WRITE,
                    containerOf(name),
                    name.object(),
                    object.versionId(),
                    object.handle(),
                    object.etag(),
                    Sql.encode(tags)));
  }

  Uni<?> forget(Name name, String versionId) {
    return ifTagged("delete from object_tags where " + KEY, name, versionId);
  }

  Uni<?> forgetAll(Name container) {
    String key = containerOf(container);
    return sql.change(
        rows -> tagged.forget(key), "delete from tagged_containers where container = $1", key);
  }

  private Uni<ObjectInfo> withTags(ObjectInfo object) {
    return ifTagged("select * from object_tags where " + KEY, object.name(), object.versionId())
        .map(rows -> rows.stream().filter(row -> isAbout(row, object)).findFirst())
        .map(row -> row.map(found -> Sql.decode(found.getString("tags"))).orElse(Map.of()))
        .map(tags -> object.withAttributes(object.attributes().withTags(tags)));
  }

  /** A share may give the same bytes a new handle. */
  private static boolean isAbout(Row row, ObjectInfo object) {
    return row.getString("handle").equals(object.handle())
        || object.md5().equals(Optional.of(row.getString("md5")));
  }

  private Uni<List<Row>> ifTagged(String statement, Name name, String versionId) {
    return isTagged(name)
        .chain(
            known ->
                known
                    ? sql.rows(statement, containerOf(name), name.object(), versionId)
                    : Uni.createFrom().item(List.of()));
  }

  private Uni<Boolean> isTagged(Name name) {
    String key = containerOf(name);
    return tagged.get(
        key,
        () ->
            sql.rows("select from tagged_containers where container = $1", key)
                .map(rows -> !rows.isEmpty()));
  }

  private static String containerOf(Name name) {
    return name.containerName().path();
  }
}
