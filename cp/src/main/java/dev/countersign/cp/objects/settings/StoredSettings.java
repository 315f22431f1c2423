package dev.countersign.cp.objects.settings;

import static java.util.stream.Collectors.toUnmodifiableMap;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.DistributedLock;
import dev.countersign.cp.sql.KeyedLock;
import dev.countersign.cp.sql.Sql;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The {@link SettingsTable} in PostgreSQL. The cache also knows which containers have none. */
@Singleton
class StoredSettings implements SettingsTable {
  /** For the text and for what is decoded from it. */
  private static final int BYTES_PER_CHARACTER = 8;

  private final ReadCache<String, Map<String, Document>> cache;
  private final KeyedLock lock;
  private final Sql sql;

  StoredSettings(Sql sql, Caches caches) {
    this.cache = caches.shared("settings", key -> key, StoredSettings::bytes, documents -> true);
    this.lock = new DistributedLock(sql);
    this.sql = sql;
  }

  @Override
  public Uni<Map<String, Document>> find(Name container) {
    String key = container.path();
    return cache.get(
        key,
        () ->
            sql.rows("select setting, document from container_settings where container = $1", key)
                .map(StoredSettings::documents));
  }

  @Override
  public Uni<List<Name>> having(String setting, Optional<Name> after, int limit) {
    return sql.rows(
            "select container from container_settings where setting = $1 and container > $2 order by container limit $3",
            setting,
            after.map(Name::path).orElse(""),
            (long) limit)
        .map(rows -> rows.stream().map(row -> Name.parse(row.getString("container"))).toList());
  }

  @Override
  public Uni<?> put(Name container, String setting, String document) {
    return sql.change(
        rows -> cache.forget(container.path()),
        "insert into container_settings values ($1, $2, $3) on conflict (container, setting) do update set document = $3",
        container.path(),
        setting,
        document);
  }

  @Override
  public Uni<?> remove(Name container, String setting) {
    return sql.change(
        rows -> cache.forget(container.path()),
        "delete from container_settings where container = $1 and setting = $2",
        container.path(),
        setting);
  }

  @Override
  public Uni<?> removeAll(Name container) {
    return sql.change(
        rows -> cache.forget(container.path()),
        "delete from container_settings where container = $1",
        container.path());
  }

  @Override
  public <T> Uni<T> exclusively(Name container, Supplier<Uni<T>> work) {
    return lock.take("settings of " + container.path(), work);
  }

  private static Map<String, Document> documents(List<Row> rows) {
    return rows.stream()
        .collect(
            toUnmodifiableMap(
                row -> row.getString("setting"), row -> new Document(row.getString("document"))));
  }

  private static int bytes(String key, Map<String, Document> documents) {
    return key.length()
        + BYTES_PER_CHARACTER * documents.values().stream().mapToInt(Document::length).sum();
  }
}
