package dev.countersign.acp.scim.store;

import dev.countersign.service.database.NativeSql;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * Native SQL in the making, for the running unit of work. Every value in it is a bound parameter.
 */
final class Statement {
  private final List<String> parameters = new ArrayList<>();

  /** The expression that stands for the value. */
  String text(String value) {
    parameters.add(value);
    return "cast(?" + parameters.size() + " as text)";
  }

  /** Null in SQL if the text is no id, so that it matches nothing. */
  String id(String value) {
    return isId(value) ? "cast(" + text(value) + " as uuid)" : "cast(null as uuid)";
  }

  /** A subquery for those of the values that are ids. */
  String ids(Collection<String> values) {
    String joined = values.stream().filter(Statement::isId).collect(Collectors.joining(","));
    return "(select cast(unnest(string_to_array(" + text(joined) + ", ',')) as uuid))";
  }

  /** Runs a query that gives exactly one text. Many rows would hold up the event loop. */
  Uni<String> select(String sql) {
    return NativeSql.of(sql, parameters.toArray()).select(String.class);
  }

  /** Runs a query whose one column, {@code line}, has no line breaks. It may be an update. */
  Uni<List<String>> lines(String sql) {
    return select(
            "with found as ("
                + sql
                + ") select coalesce(string_agg(cast(line as text), chr(10)), '') from found")
        .map(text -> text.lines().toList());
  }

  Uni<Void> update(String sql) {
    return NativeSql.of(sql, parameters.toArray()).run();
  }

  private static boolean isId(String text) {
    try {
      return UUID.fromString(text).toString().equals(text);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }
}
