package dev.countersign.cp.store.local;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.AttributeColumns;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ObjectInfo;
import io.vertx.mutiny.sqlclient.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** An object to and from its row. */
final class ObjectColumns {
  /** A value of the table's row type, from the first parameters that {@link #values} gives. */
  static final String ROW = "row($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)::objects";

  static final String LISTED = "name, size, etag, content_type, modified, large_size, large_etag";

  private ObjectColumns() {}

  static @Nullable Object[] values(long containerId, ObjectInfo object, Object... more) {
    Attributes attributes = object.attributes();
    Blob blob = Blob.of(object);
    List<@Nullable Object> values =
        new ArrayList<>(
            Arrays.asList(
                containerId,
                object.name().object(),
                blob.id(),
                blob.size(),
                blob.crc32c(),
                object.etag(),
                Sql.time(object.modified()),
                attributes.contentType(),
                Sql.encode(attributes.headers()),
                attributes.expiresAt().map(Sql::time).orElse(null),
                attributes.segmentPrefix().orElse(null),
                attributes.whole().map(Attributes.Whole::size).orElse(null),
                attributes.whole().map(Attributes.Whole::etag).orElse(null)));
    values.addAll(List.of(more));
    return values.toArray();
  }

  static List<UUID> blobs(List<Row> rows) {
    return rows.stream().map(row -> row.getUUID("blob")).filter(Objects::nonNull).toList();
  }

  static ObjectInfo info(Name name, Row row) {
    Attributes attributes = AttributeColumns.attributes(row);
    Blob blob = new Blob(row.getUUID("blob"), row.getLong("size"), row.getInteger("crc32c"));
    return new ObjectInfo(
        name,
        blob.handle(),
        blob.size(),
        row.getString("etag"),
        Sql.instant(row, "modified"),
        attributes);
  }

  static Entry entry(Row row) {
    return new Entry.OfObject(
        row.getString("name"),
        row.getLong("size"),
        row.getString("etag"),
        row.getString("content_type"),
        Sql.instant(row, "modified"),
        AttributeColumns.whole(row));
  }

  static int estimateBytes(ObjectInfo object) {
    Attributes attributes = object.attributes();
    return 500
        + object.name().object().length()
        + attributes.contentType().length()
        + attributes.headers().entrySet().stream()
            .mapToInt(header -> 120 + header.getKey().length() + header.getValue().length())
            .sum();
  }
}
