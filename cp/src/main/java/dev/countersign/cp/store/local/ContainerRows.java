package dev.countersign.cp.store.local;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.DefaultRetention;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Versioning;
import dev.countersign.service.database.DatabaseFailures;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.time.Period;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The local store's accounts and containers. */
@Singleton
class ContainerRows {
  private static final String TOTALS =
      "select coalesce(sum(objects), 0)::bigint as objects, coalesce(sum(bytes), 0)::bigint as bytes from container_tallies";

  record Found(long id, ContainerInfo info, Versioning versioning) {}

  private final ReadCache<Name, Optional<Found>> cache;
  private final Sql sql;
  private final InstantSource clock;

  ContainerRows(Sql sql, InstantSource clock, Caches caches) {
    this.cache =
        caches.own(
            "containers",
            (name, found) -> 500 + 400 * found.orElseThrow().info().metadata().size(),
            Optional::isPresent);
    this.sql = sql;
    this.clock = clock;
  }

  Uni<AccountInfo> account(String account) {
    String statement =
        """
        select totals.*, (select count(*) from containers where account = $1) as containers,
          coalesce((select metadata from account_metadata where account = $1), '{}') as metadata
        from (%s where container_id in (select id from containers where account = $1)) totals"""
            .formatted(TOTALS);
    return sql.rows(statement, account)
        .map(rows -> rows.get(0))
        .map(
            row ->
                new AccountInfo(
                    row.getLong("containers"), totals(row), Sql.decode(row.getString("metadata"))));
  }

  Uni<Void> updateAccount(String account, UnaryOperator<Map<String, String>> change) {
    String lock =
        "insert into account_metadata values ($1, '{}') on conflict (account) do update set account = $1 returning metadata";
    String update = "update account_metadata set metadata = $2 where account = $1";
    return sql.transaction(
            tx ->
                Sql.rows(tx, lock, account)
                    .chain(rows -> Sql.rows(tx, update, account, changed(rows, change))),
            () -> {})
        .replaceWithVoid();
  }

  Uni<List<Entry>> list(String account, ListingQuery query) {
    ListingSql listing =
        new ListingSql("id, name, modified", "containers where account = $1", account, query);
    String statement =
        "select * from (%s) page, lateral (%s where container_id = page.id) totals order by name%s"
            .formatted(listing.statement(), TOTALS, query.reverse() ? " desc" : "");
    return sql.page(statement, listing.parameters())
        .map(rows -> ListingSql.entries(rows, query, ContainerRows::entry));
  }

  Uni<Optional<Found>> find(Name name) {
    String statement = "select * from containers where account = $1 and name = $2";
    return cache.get(
        name.containerName(),
        () ->
            sql.rows(statement, name.account(), name.container())
                .map(rows -> rows.stream().findFirst().map(ContainerRows::found)));
  }

  Uni<Found> existing(Name name) {
    return find(name).map(found -> found.orElseThrow(NoSuchContainer::new));
  }

  Uni<Long> idOf(Name name) {
    return existing(name).map(Found::id);
  }

  Uni<Totals> totals(Name name) {
    return idOf(name)
        .chain(id -> sql.rows(TOTALS + " where container_id = $1", id))
        .map(rows -> totals(rows.get(0)));
  }

  Uni<Boolean> put(Name name, UnaryOperator<Map<String, String>> change) {
    // PostgreSQL leaves xmax zero on a row that it inserted rather than updated.
    String lock =
        """
        insert into containers (account, name, metadata, created, modified) values ($1, $2, '{}', $3, $3)
        on conflict (account, name) do update set modified = $3 returning id, metadata, xmax = 0 as fresh""";
    return changeMetadata(lock, name, change).map(row -> row.getBoolean("fresh"));
  }

  Uni<Void> update(Name name, UnaryOperator<Map<String, String>> change) {
    String lock =
        "update containers set modified = $3 where account = $1 and name = $2 returning id, metadata";
    return changeMetadata(lock, name, change).replaceWithVoid();
  }

  /** Waits for the writes under way, so that none commits later by the former setting. */
  Uni<Void> configure(long id, Name name, UnaryOperator<Versioning> change) {
    return sql.transaction(
        tx ->
            Sql.rows(tx, "select pg_advisory_xact_lock(versioning_lock($1))::text", id)
                .chain(
                    () ->
                        Sql.rows(
                            tx, "select * from containers where id = $1 for no key update", id))
                .chain(rows -> write(tx, id, change.apply(versioning(onlyRow(rows))))),
        () -> cache.forget(name));
  }

  Uni<Void> delete(Name name) {
    return sql.change(
            rows -> cache.forget(name),
            "delete from containers where account = $1 and name = $2 returning id",
            name.account(),
            name.container())
        .onFailure(
            failure -> DatabaseFailures.hasState(failure, DatabaseFailures.FOREIGN_KEY_VIOLATION))
        .transform(failure -> new ContainerNotEmpty())
        .map(ContainerRows::onlyRow)
        .replaceWithVoid();
  }

  private Uni<Row> changeMetadata(
      String lock, Name name, UnaryOperator<Map<String, String>> change) {
    String update = "update containers set metadata = $2 where id = $1";
    return sql.transaction(
        tx ->
            Sql.rows(tx, lock, name.account(), name.container(), Sql.time(clock.instant()))
                .call(
                    rows ->
                        Sql.rows(tx, update, onlyRow(rows).getLong("id"), changed(rows, change)))
                .map(ContainerRows::onlyRow),
        () -> cache.forget(name));
  }

  private static Uni<Void> write(SqlClient tx, long id, Versioning setting) {
    Optional<DefaultRetention> retention = setting.defaultRetention();
    return Sql.rows(
            tx,
            "update containers set (versioning, object_lock, retention_mode, retention_period) = ($2, $3, $4, $5) where id = $1",
            id,
            setting.status().name(),
            setting.objectLock(),
            retention.map(rule -> rule.mode().name()).orElse(null),
            retention.map(rule -> rule.period().toString()).orElse(null))
        .replaceWithVoid();
  }

  private static Versioning versioning(Row row) {
    return new Versioning(
        Versioning.Status.valueOf(row.getString("versioning")),
        row.getBoolean("object_lock"),
        Optional.ofNullable(row.getString("retention_mode"))
            .map(Retention.Mode::valueOf)
            .map(
                mode ->
                    new DefaultRetention(mode, Period.parse(row.getString("retention_period")))));
  }

  private static String changed(List<Row> rows, UnaryOperator<Map<String, String>> change) {
    return Sql.encode(change.apply(Sql.decode(rows.get(0).getString("metadata"))));
  }

  private static Row onlyRow(List<Row> rows) {
    return rows.stream().findFirst().orElseThrow(NoSuchContainer::new);
  }

  private static Found found(Row row) {
    return new Found(
        row.getLong("id"),
        new ContainerInfo(
            Sql.instant(row, "created"),
            Sql.instant(row, "modified"),
            Sql.decode(row.getString("metadata"))),
        versioning(row));
  }

  private static Entry entry(Row row) {
    return new Entry.OfContainer(row.getString("name"), totals(row), Sql.instant(row, "modified"));
  }

  private static Totals totals(Row row) {
    return new Totals(row.getLong("objects"), row.getLong("bytes"));
  }
}
