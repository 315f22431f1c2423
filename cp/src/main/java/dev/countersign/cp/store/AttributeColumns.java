package dev.countersign.cp.store;

import dev.countersign.cp.sql.Sql;
import io.vertx.mutiny.sqlclient.Row;
import java.time.OffsetDateTime;
import java.util.Map;
import java.util.Optional;

/** Reads {@link Attributes} from the columns that the local store and the sidecar have alike. */
public final class AttributeColumns {
  private AttributeColumns() {}

  public static Attributes attributes(Row row) {
    return new Attributes(
        row.getString("content_type"),
        Sql.decode(row.getString("headers")),
        Optional.ofNullable(row.getOffsetDateTime("expires_at")).map(OffsetDateTime::toInstant),
        Optional.ofNullable(row.getString("segment_prefix")),
        whole(row),
        row.getColumnIndex("tags") < 0 ? Map.of() : Sql.decode(row.getString("tags")));
  }

  public static Optional<Attributes.Whole> whole(Row row) {
    return Optional.ofNullable(row.getString("large_etag"))
        .map(etag -> new Attributes.Whole(row.getLong("large_size"), etag));
  }
}
