package dev.countersign.cp.webhook;

import static java.util.stream.Collectors.toUnmodifiableMap;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The table of deliveries, which all replicas share. It goes by the database's clock. */
@Singleton
class DeliveryRows {
  private final Sql sql;

  DeliveryRows(Sql sql) {
    this.sql = sql;
  }

  Uni<?> add(Name container, List<Delivery> deliveries) {
    return sql.rows(
        """
        insert into deliveries (account, container, id, url, body)
        select $1, $2, * from unnest($3::text[], $4::text[], $5::text[]) on conflict do nothing""",
        container.account(),
        container.container(),
        column(deliveries, Delivery::id),
        column(deliveries, Delivery::url),
        column(deliveries, Delivery::body));
  }

  Uni<?> keepOnly(Name container, List<String> urls) {
    return sql.rows(
        "delete from deliveries where account = $1 and container = $2 and url <> all($3)",
        container.account(),
        container.container(),
        urls.toArray(String[]::new));
  }

  /** Those that have waited longest come first. It skips through the index from URL to URL. */
  Uni<List<String>> dueUrls(int limit) {
    return sql.rows(
            """
            with recursive firsts as (
              (select url, due from deliveries order by url, due limit 1)
              union all
              select next.* from firsts, lateral (
                select url, due from deliveries where url > firsts.url order by url, due limit 1) next)
            select url from firsts where due <= now() order by due limit $1""",
            (long) limit)
        .map(rows -> rows.stream().map(row -> row.getString("url")).toList());
  }

  /** Hides the deliveries from other replicas. If this one dies, they become due again. */
  Uni<List<Delivery>> claim(String url, int limit, Duration lease) {
    return sql.rows(
            """
            with claimed as materialized (
              select id from deliveries where url = $1 and due <= now()
              order by due limit $2 for update skip locked)
            update deliveries set due = now() + $3::bigint * interval '1 second'
            where id in (select id from claimed) returning id, url, body""",
            url,
            (long) limit,
            lease.toSeconds())
        .map(rows -> rows.stream().map(DeliveryRows::delivery).toList());
  }

  /**
   * Removes the accepted deliveries, and doubles the pause of the others up to ten minutes. Gives
   * the number of those that have been failing for three days, and are dropped.
   */
  Uni<Integer> settle(List<Delivery> accepted, List<Delivery> failed) {
    return sql.rows(
            """
            with accepted as (delete from deliveries where id = any($1)),
            postponed as (
              update deliveries set attempts = attempts + 1,
                due = now() + least(power(2, least(attempts, 10)), 600) * interval '1 second'
              where id = any($2) and created > now() - interval '3 days')
            delete from deliveries where id = any($2) and created <= now() - interval '3 days'
            returning id""",
            column(accepted, Delivery::id),
            column(failed, Delivery::id))
        .map(List::size);
  }

  Uni<Map<String, Long>> countByAccount() {
    return sql.rows("select account, count(*) from deliveries group by account")
        .map(
            rows ->
                rows.stream()
                    .collect(
                        toUnmodifiableMap(
                            row -> row.getString("account"), row -> row.getLong("count"))));
  }

  private static String[] column(List<Delivery> deliveries, Function<Delivery, String> member) {
    return deliveries.stream().map(member).toArray(String[]::new);
  }

  private static Delivery delivery(Row row) {
    return new Delivery(row.getString("id"), row.getString("url"), row.getString("body"));
  }
}
