package dev.countersign.acp.authn;

import dev.countersign.acp.identity.KnownNames;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.NativeSql;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/** The names in the tables of users and sessions. */
@Singleton
class StoredNames implements KnownNames {
  private static final int MAX_NAMES = 250_000;

  private final Database database;

  StoredNames(Database database) {
    this.database = database;
  }

  @Override
  public Uni<List<String>> users() {
    return select("select name from users");
  }

  @Override
  public Uni<List<String>> groups() {
    return select(
        "select unnest(group_names) as name from users union"
            + " select name from scim_groups where declared union"
            + " select json_array_elements_text(cast(profile as json) -> 'groups') from sessions union"
            + " select json_object_keys(cast(profile as json) -> 'group_dns') from sessions union"
            + " select json_object_keys(cast(profile as json) -> 'uncertain_groups') from sessions");
  }

  /** One row for all, since many rows would hold up the event loop. No name has a line break. */
  private Uni<List<String>> select(String names) {
    String joined =
        "select coalesce(string_agg(name, chr(10)), '') from (%s order by name limit %d) known"
            .formatted(names, MAX_NAMES);
    return database
        .read(() -> NativeSql.of(joined).select(String.class))
        .map(text -> text.lines().toList());
  }
}
