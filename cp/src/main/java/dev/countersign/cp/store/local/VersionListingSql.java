package dev.countersign.cp.store.local;

import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import io.vertx.mutiny.sqlclient.Row;
import java.util.Optional;

/** Turns a listing of versions into SQL whose cost follows the page's length, not the tables'. */
final class VersionListingSql {
  /**
   * Walks from name to name with one probe of each table's index, which jumps over all that a
   * subdir holds, and reads each name's versions only as far as the page needs them. The walk
   * starts at the name that the last page ended with, of which only the versions before {@code $8}
   * are left.
   */
  static final String STATEMENT =
      """
      with recursive walk (key, subdir, before) as (
        select $3::text collate "C", null::text collate "C",
          case when $8 = '' then 0
          else coalesce(serial_in($8), (select serial from find_version($1, $3, $8)), %3$d) end
        union all
        select next.name, case when $6 <> '' then %1$s end, %3$d from walk, lateral (
          select name from all_versions
          where container_id = $1 and name >= $2 and name < $4
            and name > coalesce(walk.subdir || $7, walk.key)
          order by name limit 1) next)
      select subdir, version.*,
        place = 1 and (before = %3$d or serial = (select serial from latest_version($1, key))) as latest
      from walk left join lateral (
        select *, row_number() over (rows current row) as place from (
          select %2$s, version_id, serial, blob from objects
          where walk.subdir is null and container_id = $1 and name = walk.key and serial < walk.before
          union all
          (select %2$s, version_id, serial, blob from object_versions
           where walk.subdir is null and container_id = $1 and name = walk.key and serial < walk.before
           order by serial desc limit $5)) history) version on true
      where subdir is not null or version.name is not null limit $5"""
          .formatted(ListingSql.SUBDIR, ObjectColumns.LISTED, Long.MAX_VALUE);

  private VersionListingSql() {}

  static Object[] parameters(long containerId, VersionQuery query) {
    ListingQuery names = query.names();
    return new Object[] {
      containerId,
      query.prefix(),
      ListingSql.lowerBound(names),
      query.prefix() + ListingSql.LAST,
      query.limit(),
      query.delimiter(),
      ListingSql.LAST,
      query.resumesName() ? query.afterVersion() : ""
    };
  }

  static VersionEntry entry(Row row) {
    String subdir = row.getString("subdir");
    if (subdir != null) {
      return new VersionEntry.Subdir(subdir);
    }
    return new VersionEntry.OfVersion(
        row.getString("name"),
        row.getString("version_id"),
        row.getBoolean("latest"),
        Sql.instant(row, "modified"),
        ObjectColumns.isMarker(row) ? Optional.empty() : Optional.of(ObjectColumns.entry(row)));
  }
}
