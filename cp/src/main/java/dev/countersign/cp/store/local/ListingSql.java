package dev.countersign.cp.store.local;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import io.vertx.mutiny.sqlclient.Row;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Turns a listing into SQL whose cost follows the page's length, not the table's. */
final class ListingSql {
  static final String NOW = "$now";

  /** Sorts after every name, since no name is as long. */
  static final String LAST =
      Character.toString(Character.MAX_CODE_POINT).repeat(Name.MAX_OBJECT_BYTES / 4 + 1);

  /** The subdir of a row's name, given the prefix {@code $2} and the delimiter {@code $6}. */
  static final String SUBDIR =
      """
      case when strpos(substr(name, length($2) + 1), $6) > 0
      then left(name, length($2) + strpos(substr(name, length($2) + 1), $6) + length($6) - 1) end""";

  private String statement;
  private final List<Object> parameters;

  /**
   * {@code source} is a table and a condition on it that uses {@code $1}, which is {@code parent}.
   */
  ListingSql(String columns, String source, Object parent, ListingQuery query) {
    String before = query.prefix() + LAST;
    if (!query.before().isEmpty() && Name.ORDER.compare(query.before(), before) < 0) {
      before = query.before();
    }
    parameters =
        new ArrayList<>(List.of(parent, query.prefix(), lowerBound(query), before, query.limit()));
    String order = " order by name" + (query.reverse() ? " desc" : "");
    if (query.delimiter().isEmpty()) {
      statement =
          "select %s from %s and name >= $2 and name > $3 and name < $4%s limit $5"
              .formatted(columns, source, order);
      return;
    }
    parameters.add(query.delimiter());
    parameters.add(query.reverse() ? "\u0001" : LAST);
    String step =
        "select %s, %s as subdir from %s and name >= $2 and name > $3 and name < $4"
            .formatted(columns, SUBDIR, source);
    // One index probe for each entry, which jumps over all that a subdir holds.
    statement =
        """
        with recursive walk as (
          (%1$s%2$s limit 1)
          union all
          select next.* from walk, lateral (%1$s and %3$s%2$s limit 1) next)
        select * from walk where %4$s limit $5"""
            .formatted(
                step,
                order,
                beyondPrevious(query),
                query.childrenOnly() ? "subdir is null or subdir = name" : "true");
  }

  /** The entries for the statement's rows. */
  static List<Entry> entries(List<Row> rows, ListingQuery query, Function<Row, Entry> entry) {
    return rows.stream()
        .map(
            row ->
                query
                    .subdirOf(row.getString("name"))
                    .filter(subdir -> !query.childrenOnly())
                    .<Entry>map(Entry.Subdir::new)
                    .orElseGet(() -> entry.apply(row)))
        .toList();
  }

  /** Gives the time that {@link #NOW} stands for in the source's condition. */
  ListingSql at(Instant now) {
    parameters.add(Sql.time(now));
    statement = statement.replace(NOW, "$" + parameters.size());
    return this;
  }

  String statement() {
    return statement;
  }

  Object[] parameters() {
    return parameters.toArray();
  }

  private static String beyondPrevious(ListingQuery query) {
    if (!query.reverse()) {
      return "name > coalesce(walk.subdir || $7, walk.name)";
    }
    // Going down, an object that is named as the subdir comes last, and only a path listing wants
    // it.
    return "name < case when %s and walk.subdir <> walk.name then walk.subdir || $7 else coalesce(walk.subdir, walk.name) end"
        .formatted(query.childrenOnly());
  }

  static String lowerBound(ListingQuery query) {
    String after = query.after();
    if (query.subdirOf(after).equals(Optional.of(after))) {
      return after + LAST;
    }
    return query.childrenOnly() && Name.ORDER.compare(after, query.prefix()) < 0
        ? query.prefix()
        : after;
  }
}
