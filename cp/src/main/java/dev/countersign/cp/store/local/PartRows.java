package dev.countersign.cp.store.local;

import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Finds the blobs of the objects that are an upload's parts, all in one query. */
@Singleton
class PartRows {
  private final Sql sql;

  PartRows(Sql sql) {
    this.sql = sql;
  }

  /** Fails with {@link BadSegment} if a part has been removed or replaced. */
  Uni<List<Blob>> blobsOf(long containerId, List<Assembly.Part> parts) {
    return sql.page(
            "select name, blob, size, crc32c, etag from objects where container_id = $1 and name = any($2)",
            containerId,
            parts.stream().map(Assembly.Part::handle).toArray(String[]::new))
        .map(
            rows ->
                rows.stream().collect(Collectors.toMap(row -> row.getString("name"), row -> row)))
        .map(byName -> parts.stream().map(part -> blobOf(part, byName)).toList());
  }

  private static Blob blobOf(Assembly.Part part, Map<String, Row> byName) {
    Row row = byName.get(part.handle());
    if (row == null || !row.getString("etag").equals(part.md5())) {
      throw new BadSegment();
    }
    return new Blob(row.getUUID("blob"), row.getLong("size"), row.getInteger("crc32c"));
  }
}
