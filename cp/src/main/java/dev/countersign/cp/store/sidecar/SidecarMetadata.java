package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import io.smallrye.mutiny.Uni;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The metadata of an account and its containers, for backends that have none. */
record SidecarMetadata(Sql sql) {
  private static final String NAMED = " where account = $1 and container = $2";

  Uni<Map<String, String>> of(Name name) {
    return sql.rows(
            "select metadata from container_notes" + NAMED, name.account(), name.container())
        .map(rows -> rows.isEmpty() ? Map.of() : Sql.decode(rows.get(0).getString("metadata")));
  }

  Uni<Void> change(Name name, UnaryOperator<Map<String, String>> change) {
    String lock =
        "insert into container_notes values ($1, $2, '{}') on conflict (account, container) do update set account = $1 returning metadata";
    return sql.transaction(
            tx ->
                Sql.rows(tx, lock, name.account(), name.container())
                    .map(
                        rows ->
                            Sql.encode(change.apply(Sql.decode(rows.get(0).getString("metadata")))))
                    .chain(
                        changed ->
                            Sql.rows(
                                tx,
                                "update container_notes set metadata = $3" + NAMED,
                                name.account(),
                                name.container(),
                                changed)),
            () -> {})
        .replaceWithVoid();
  }

  Uni<Void> forget(Name container) {
    return sql.rows(
            "delete from container_notes" + NAMED, container.account(), container.container())
        .replaceWithVoid();
  }
}
