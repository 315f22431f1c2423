package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.ChecksumAlgorithm;
import dev.countersign.cp.store.ChecksumScheme;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import dev.countersign.service.database.DatabaseFailures;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;

/** The {@link UploadTable} in PostgreSQL, which all replicas share. */
@Singleton
class StoredUploads implements UploadTable {
  private final Sql sql;
  private final InstantSource clock;

  StoredUploads(Sql sql, InstantSource clock) {
    this.sql = sql;
    this.clock = clock;
  }

  @Override
  public Uni<Boolean> add(MultipartUpload upload, int maxInAccount) {
    Name name = upload.name();
    Optional<Retention> retention = upload.protection().retention();
    return sql.rows(
            """
            insert into uploads (id, account, container, name, holder, content_type, headers, started, tags,
                                 lock_mode, lock_until, legal_hold, checksum_algorithm, checksum_composite, backend_upload)
            select $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15
            where (select count(*) from uploads where account = $2) < $16 returning id""",
            upload.id(),
            name.account(),
            name.container(),
            name.object(),
            upload.holder().container(),
            upload.attributes().contentType(),
            Sql.encode(upload.attributes().headers()),
            Sql.time(upload.started()),
            Sql.encode(upload.attributes().tags()),
            retention.map(held -> held.mode().name()).orElse(null),
            retention.map(held -> Sql.time(held.until())).orElse(null),
            upload.protection().legalHold(),
            upload.scheme().map(scheme -> scheme.algorithm().name()).orElse(null),
            upload.scheme().filter(ChecksumScheme::composite).isPresent(),
            upload.backendId().orElse(null),
            (long) maxInAccount)
        .map(rows -> !rows.isEmpty());
  }

  @Override
  public Uni<Optional<MultipartUpload>> find(String id) {
    return sql.rows("select * from uploads where id = $1 and started > $2", id, oldest())
        .map(rows -> rows.stream().findFirst().map(StoredUploads::upload));
  }

  @Override
  public Uni<List<MultipartUpload>> list(Name prefix, String afterName, String afterId, int limit) {
    return sql.rows(
            """
            select * from uploads
            where account = $1 and container = $2 and starts_with(name, $3) and started > $6
              and (name > $4 or (name = $4 and $5 <> '' and id > $5))
            order by name, id limit $7""",
            prefix.account(),
            prefix.container(),
            prefix.object(),
            afterName,
            afterId,
            oldest(),
            (long) limit)
        .map(rows -> rows.stream().map(StoredUploads::upload).toList());
  }

  @Override
  public Uni<List<Part>> parts(MultipartUpload upload, int after, int limit) {
    return sql.rows(
            "select * from upload_parts where upload = $1 and number > $2 order by number limit $3",
            upload.id(),
            after,
            (long) limit)
        .map(rows -> rows.stream().map(StoredUploads::part).toList());
  }

  @Override
  public Uni<Optional<String>> putPart(MultipartUpload upload, Part part) {
    return sql.rows(
            """
            with former as (select object from upload_parts where upload = $1 and number = $2),
            added as (
              insert into upload_parts values ($1, $2, $3, $4, $5, $6, $7) on conflict (upload, number)
              do update set (object, size, etag, checksum, modified) = ($3, $4, $5, $6, $7))
            select object from former""",
            upload.id(),
            part.number(),
            part.handle(),
            part.size(),
            part.etag(),
            part.checksum().map(Checksum::encoded).orElse(""),
            Sql.time(part.modified()))
        .map(rows -> rows.stream().findFirst().map(row -> row.getString("object")))
        .onFailure(
            failure -> DatabaseFailures.hasState(failure, DatabaseFailures.FOREIGN_KEY_VIOLATION))
        .transform(ended -> new NoSuchUpload());
  }

  @Override
  public Uni<List<String>> remove(MultipartUpload upload) {
    return sql.rows(
            "with gone as (delete from uploads where id = $1) select object from upload_parts where upload = $1",
            upload.id())
        .map(rows -> rows.stream().map(row -> row.getString("object")).toList());
  }

  @Override
  public Uni<Long> bytesInBackend(String account) {
    return sql.rows(
            """
            select coalesce(sum(size), 0)::bigint as bytes from uploads join upload_parts on upload = id
            where account = $1 and backend_upload is not null""",
            account)
        .map(rows -> rows.get(0).getLong("bytes"));
  }

  /**
   * A backend gets a second lifetime to abort an upload in. The order is random, so none blocks.
   */
  @Override
  public Uni<List<MultipartUpload>> sweep(int limit) {
    return sql.rows(
            """
            with gone as (delete from uploads where started <= $1 and (backend_upload is null or started <= $2))
            select * from uploads where started <= $1 and started > $2 and backend_upload is not null
            order by random() limit $3""",
            oldest(),
            oldest().minus(MultipartUpload.LIFETIME),
            (long) limit)
        .map(rows -> rows.stream().map(StoredUploads::upload).toList());
  }

  private OffsetDateTime oldest() {
    return Sql.time(clock.instant().minus(MultipartUpload.LIFETIME));
  }

  private static MultipartUpload upload(Row row) {
    Name name =
        new Name(row.getString("account"), row.getString("container"), row.getString("name"));
    Attributes attributes =
        new Attributes(
            row.getString("content_type"),
            Sql.decode(row.getString("headers")),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Sql.decode(row.getString("tags")));
    Optional<Retention> retention =
        Optional.ofNullable(row.getString("lock_mode"))
            .map(
                mode ->
                    new Retention(Retention.Mode.valueOf(mode), Sql.instant(row, "lock_until")));
    Optional<ChecksumScheme> scheme =
        Optional.ofNullable(row.getString("checksum_algorithm"))
            .map(
                known ->
                    new ChecksumScheme(
                        ChecksumAlgorithm.valueOf(known), row.getBoolean("checksum_composite")));
    return new MultipartUpload(
        row.getString("id"),
        name,
        new Name(name.account(), row.getString("holder"), ""),
        attributes,
        new Protection(retention, row.getBoolean("legal_hold")),
        scheme,
        Optional.ofNullable(row.getString("backend_upload")),
        Sql.instant(row, "started"));
  }

  private static Part part(Row row) {
    return new Part(
        row.getInteger("number"),
        row.getString("object"),
        row.getLong("size"),
        row.getString("etag"),
        Checksum.decode(row.getString("checksum")),
        Sql.instant(row, "modified"));
  }
}
