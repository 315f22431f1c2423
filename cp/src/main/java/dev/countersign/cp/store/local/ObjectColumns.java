package dev.countersign.cp.store.local;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.AttributeColumns;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.DigestColumns;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Version;
import io.vertx.mutiny.sqlclient.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An object to and from its row. */
final class ObjectColumns {
  /** A value of the table's row type, from the first parameters that {@link #values} gives. */
  static final String ROW =
      """
      row($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20,
        'null', 0)::objects""";

  static final String LISTED =
      "name, size, etag, content_type, modified, large_size, large_etag, checksum, multipart_etag";

  private ObjectColumns() {}

  static @Nullable Object[] values(long containerId, ObjectInfo object, @Nullable Object... more) {
    Attributes attributes = object.attributes();
    Blob blob = Blob.of(object);
    Optional<Retention> retention = object.protection().retention();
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
                attributes.whole().map(Attributes.Whole::etag).orElse(null),
                tags(object),
                DigestColumns.checksum(object.digests()),
                DigestColumns.multipartEtag(object.digests()),
                DigestColumns.parts(object.digests()),
                retention.map(held -> held.mode().name()).orElse(null),
                retention.map(Retention::until).map(Sql::time).orElse(null),
                object.protection().legalHold()));
    values.addAll(Arrays.asList(more));
    return values.toArray();
  }

  /** Sorted, so that the database can compare tags as text. */
  static String tags(ObjectInfo object) {
    return Sql.encode(new TreeMap<>(object.attributes().tags()));
  }

  /** The blobs in the column {@code freed}, which no version has any more. */
  static List<UUID> freed(List<Row> rows) {
    return rows.stream()
        .map(row -> row.getArrayOfUUIDs("freed"))
        .filter(Objects::nonNull)
        .flatMap(Stream::of)
        .toList();
  }

  static boolean isMarker(Row row) {
    return row.getUUID("blob") == null;
  }

  static Version version(Name name, Row row) {
    return isMarker(row)
        ? new Version.DeleteMarker(name, row.getString("version_id"), Sql.instant(row, "modified"))
        : info(name, row);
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
        attributes,
        DigestColumns.digests(row),
        row.getString("version_id"),
        protection(row));
  }

  static Entry.OfObject entry(Row row) {
    return new Entry.OfObject(
        row.getString("name"),
        row.getLong("size"),
        row.getString("etag"),
        row.getString("content_type"),
        Sql.instant(row, "modified"),
        AttributeColumns.whole(row),
        DigestColumns.listed(row));
  }

  static int estimateBytes(ObjectInfo object) {
    Attributes attributes = object.attributes();
    return 600
        + object.name().object().length()
        + attributes.contentType().length()
        + 120 * object.digests().parts().size()
        + Stream.concat(
                attributes.headers().entrySet().stream(), attributes.tags().entrySet().stream())
            .mapToInt(pair -> 120 + pair.getKey().length() + pair.getValue().length())
            .sum();
  }

  private static Protection protection(Row row) {
    Optional<Retention> retention =
        Optional.ofNullable(row.getString("retention_mode"))
            .map(
                mode ->
                    new Retention(Retention.Mode.valueOf(mode), Sql.instant(row, "retain_until")));
    return new Protection(retention, row.getBoolean("legal_hold"));
  }
}
