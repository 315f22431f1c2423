package dev.countersign.acp.authn.local;

import dev.countersign.service.database.Database;
import dev.countersign.service.database.NativeSql;
import dev.countersign.service.http.Page;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;

/** Finds users by name or by group. A group exists while a user is in it, or SCIM keeps it. */
@Singleton
class UserSearch {
  private static final String USERS =
      """
      select name from users
      where name > ?1 and strpos(lower(name collate "default"), lower(?2)) > 0
        and (?3 = '' or group_names @> array[cast(?3 as text)] or provisioned_groups @> array[cast(?3 as text)])
      order by name limit ?4""";
  private static final String GROUPS =
      """
      select g collate "C" as name, count(member) as members from (
        select unnest(group_names || provisioned_groups) as g, id as member from users
        union all select name, null from scim_groups where declared) memberships
      where g collate "C" > ?1 group by 1 order by 1 limit ?2""";

  record Group(String name, long members) {}

  private final Database database;

  UserSearch(Database database) {
    this.database = database;
  }

  /** An empty part of a name, or an empty group, matches everyone. */
  Uni<List<UserRow>> users(String partOfName, String group, Page page) {
    return database.read(
        () ->
            NativeSql.of(USERS, page.marker(), partOfName, group, (long) page.fetchSize())
                .selectAll(String.class)
                .chain(UserSearch::rowsNamed));
  }

  /** Hibernate Reactive cannot make entities of native rows that have columns it does not map. */
  private static Uni<List<UserRow>> rowsNamed(List<String> names) {
    return UserRow.list("name in ?1 order by name", names);
  }

  /** Those of the names that are groups. */
  Uni<List<String>> existingGroups(List<String> names) {
    String sql =
        "select distinct g from users, unnest(group_names) g where g = any(string_to_array(?1, chr(10)))";
    String joined = String.join("\n", names);
    return database.read(() -> NativeSql.of(sql, joined).selectAll(String.class));
  }

  Uni<List<Group>> groups(Page page) {
    return database
        .read(
            () ->
                NativeSql.of(GROUPS, page.marker(), (long) page.fetchSize())
                    .selectAll(Object[].class))
        .map(rows -> rows.stream().map(UserSearch::groupOf).toList());
  }

  private static Group groupOf(Object[] row) {
    return new Group((String) row[0], ((Number) row[1]).longValue());
  }
}
