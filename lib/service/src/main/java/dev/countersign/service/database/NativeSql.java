package dev.countersign.service.database;

import io.quarkus.hibernate.reactive.panache.Panache;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.reactive.mutiny.Mutiny;

/** An SQL statement with its parameters, for the running unit of {@link Database} work. */
public final class NativeSql {
  private final String sql;
  private final List<Object> numbered;
  private final Map<String, Object> named;

  private NativeSql(String sql, List<Object> numbered, Map<String, Object> named) {
    this.sql = sql;
    this.numbered = numbered;
    this.named = named;
  }

  /** The parameters are {@code ?1}, {@code ?2} and so on. */
  public static NativeSql of(String sql, Object... parameters) {
    return new NativeSql(sql, List.of(parameters), Map.of());
  }

  /** Binds {@code :name}. */
  public NativeSql with(String name, Object value) {
    return with(Map.of(name, value));
  }

  public NativeSql with(Map<String, Object> parameters) {
    Map<String, Object> all = new HashMap<>(named);
    all.putAll(parameters);
    return new NativeSql(sql, numbered, all);
  }

  /** The one row that a query gives: a value, or an array if it has several columns. */
  public <T> Uni<T> select(Class<T> type) {
    return query().chain(Mutiny.Query::getSingleResult).map(type::cast);
  }

  public <T> Uni<List<T>> selectAll(Class<T> type) {
    return query()
        .chain(Mutiny.Query::getResultList)
        .map(rows -> rows.stream().map(type::cast).toList());
  }

  /** Says how many rows it changed. */
  public Uni<Integer> update() {
    return query().chain(Mutiny.Query::executeUpdate);
  }

  public Uni<Void> run() {
    return update().replaceWithVoid();
  }

  private Uni<Mutiny.Query<Object>> query() {
    return Panache.getSession().map(session -> session.createNativeQuery(sql)).invoke(this::bind);
  }

  private void bind(Mutiny.Query<Object> query) {
    for (int i = 0; i < numbered.size(); i++) {
      query.setParameter(i + 1, numbered.get(i));
    }
    named.forEach(query::setParameter);
  }
}
