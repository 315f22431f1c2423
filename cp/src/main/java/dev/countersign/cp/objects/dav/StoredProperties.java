package dev.countersign.cp.objects.dav;

import dev.countersign.cp.objects.Subtree;
import dev.countersign.cp.sql.Sql;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** The {@link PropertyTable} in PostgreSQL, which all replicas share. */
@Singleton
class StoredProperties implements PropertyTable {
  private static final String IN_SUBTREE = "path >= $1 and path < $2 and ($3 or path = $1)";

  private final Sql sql;

  StoredProperties(Sql sql) {
    this.sql = sql;
  }

  @Override
  public Uni<Map<Subtree, Properties>> find(Set<Subtree> resources) {
    Object keys = resources.stream().map(Subtree::key).toArray(String[]::new);
    return sql.rows("select * from dav_properties where path = any($1)", keys)
        .map(
            rows ->
                rows.stream()
                    .collect(
                        Collectors.toMap(
                            StoredProperties::resource, StoredProperties::properties)));
  }

  @Override
  public Uni<?> change(Subtree resource, UnaryOperator<Properties> change) {
    String lockRow =
        "insert into dav_properties values ($1, $2, $3) on conflict (path) do update set path = $1 returning *";
    String update = "update dav_properties set etag = $2, properties = $3 where path = $1";
    return sql.transaction(
        tx ->
            Sql.rows(tx, lockRow, resource.key(), NONE.etag(), NONE.xml())
                .map(rows -> change.apply(properties(rows.get(0))))
                .chain(next -> Sql.rows(tx, update, resource.key(), next.etag(), next.xml())),
        () -> {});
  }

  @Override
  public Uni<?> replaceEtag(Subtree resource, String former, String next) {
    return sql.rows(
        "update dav_properties set etag = $3 where path = $1 and etag = $2",
        resource.key(),
        former,
        next);
  }

  @Override
  public Uni<?> copy(Subtree from, Subtree to, boolean withMembers) {
    return sql.rows(
        "insert into dav_properties select $4 || substr(path, length($1) + 1), etag, properties from dav_properties where "
            + IN_SUBTREE
            + " on conflict (path) do update set etag = excluded.etag, properties = excluded.properties",
        from.key(),
        from.endKey(),
        withMembers,
        to.key());
  }

  @Override
  public Uni<?> remove(Subtree resource, boolean withMembers) {
    return sql.rows(
        "delete from dav_properties where " + IN_SUBTREE,
        resource.key(),
        resource.endKey(),
        withMembers);
  }

  private static Subtree resource(Row row) {
    return new Subtree(row.getString("path"));
  }

  private static Properties properties(Row row) {
    return new Properties(row.getString("etag"), row.getString("properties"));
  }
}
