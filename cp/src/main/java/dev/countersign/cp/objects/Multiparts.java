package dev.countersign.cp.objects;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Uploads in parts. The parts wait in a reserved container of the same store, and are then copied
 * into one ordinary object, which its own guard alone protects.
 */
@Singleton
public class Multiparts {
  public static final int MAX_IN_ACCOUNT = 10_000;
  public static final long MAX_BYTES = 512L << 30;

  private static final int CONCURRENCY = 4;

  private final Store store;
  private final UploadTable table;
  private final Writes writes;
  private final Quotas quotas;
  private final Conditionals conditionals;
  private final InstantSource clock;
  private final String origin;

  Multiparts(
      Store store,
      UploadTable table,
      Writes writes,
      Quotas quotas,
      InstantSource clock,
      CpSettings settings,
      Conditionals conditionals) {
    this.store = store;
    this.table = table;
    this.writes = writes;
    this.quotas = quotas;
    this.conditionals = conditionals;
    this.clock = clock;
    this.origin = settings.origins().get(0);
  }

  public Uni<MultipartUpload> start(Permit permit, Name name, Attributes attributes) {
    Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
    String id =
        HexFormat.of().toHexDigits(now.toEpochMilli())
            + UUID.randomUUID().toString().replace("-", "");
    MultipartUpload upload =
        new MultipartUpload(id, name, holderIn(name.account()), attributes, now);
    return writes
        .check(permit, name, attributes)
        .invoke(name::checkListable)
        .chain(() -> quotas.admitAssembly(name, 0))
        .chain(() -> makeIfAbsent(upload.holder()))
        .chain(() -> table.add(upload, MAX_IN_ACCOUNT))
        .map(
            added -> {
              if (!added) {
                throw new Conflict(
                    "an account may have at most %d unfinished uploads; abort some"
                        .formatted(MAX_IN_ACCOUNT));
              }
              return upload;
            });
  }

  public Uni<MultipartUpload> find(Permit permit, Name name, String id) {
    permit.check(Operation.WRITE, name);
    return table
        .find(id)
        .map(
            found ->
                found.filter(upload -> upload.name().equals(name)).orElseThrow(NoSuchUpload::new));
  }

  public Uni<List<MultipartUpload>> list(
      Permit permit, Name prefix, String afterName, String afterId) {
    permit.check(Operation.LIST, prefix);
    return table.list(prefix, afterName, afterId, MAX_IN_ACCOUNT);
  }

  public Uni<List<Part>> parts(Permit permit, MultipartUpload upload, int after, int limit) {
    permit.check(Operation.WRITE, upload.name());
    return table.parts(upload, after, limit);
  }

  /**
   * Stores the bytes of {@code content} and ignores its attributes. {@code checksum} is called once
   * the bytes have been read.
   */
  public Uni<Part> putPart(
      Permit permit,
      MultipartUpload upload,
      int number,
      Upload content,
      Supplier<String> checksum) {
    permit.check(Operation.WRITE, upload.name());
    if (content.length().orElse(0) > Upload.MAX_BYTES) {
      throw new TooLarge("a part may have at most 5 GiB");
    }
    // Parts expire with their upload, so neither a crash nor an abandoned upload leaves any behind.
    Attributes attributes =
        new Attributes(
            "application/octet-stream",
            Map.of(),
            Optional.of(upload.expiresAt().truncatedTo(ChronoUnit.SECONDS)),
            Optional.empty(),
            Optional.empty());
    Name name = upload.holder().withObject(upload.id() + "-" + UUID.randomUUID());
    return quotas
        .admit(
            upload.name(),
            new Upload(
                attributes,
                content.body(),
                content.length(),
                content.expectedEtag(),
                Precondition.NONE))
        .chain(admitted -> store.put(name, admitted))
        .map(
            stored ->
                new Part(
                    number,
                    name.object(),
                    stored.size(),
                    stored.etag(),
                    checksum.get(),
                    stored.modified()))
        .call(part -> record(upload, part));
  }

  /** Takes the part from a range of another object. */
  public Uni<Part> copyPart(
      Permit permit, MultipartUpload upload, int number, Content source, ByteRange range) {
    permit.check(Operation.READ, source.stored().name());
    Upload bytes =
        new Upload(
            upload.attributes(),
            source.read(List.of(range)),
            OptionalLong.of(range.length()),
            Optional.empty(),
            Precondition.NONE);
    return putPart(permit, upload, number, bytes, () -> "");
  }

  /** Makes the object of these parts. {@code check} sees its bytes, and may fail them. */
  public Uni<ObjectInfo> complete(
      Permit permit,
      MultipartUpload upload,
      List<Part> parts,
      Precondition precondition,
      UnaryOperator<Multi<Buffer>> check) {
    Name name = upload.name();
    permit.check(Operation.WRITE, name);
    long size = parts.stream().mapToLong(Part::size).sum();
    if (size > MAX_BYTES) {
      throw new TooLarge("the parts of an upload may add up to at most 512 GiB");
    }
    Multi<Buffer> bytes =
        Multi.createFrom()
            .iterable(parts)
            .onItem()
            .transformToMultiAndConcatenate(part -> read(upload, part));
    return quotas
        .admitAssembly(name, size)
        .chain(() -> conditionals.admit(permit.caller(), name, precondition))
        .chain(
            admitted ->
                store.put(
                    name,
                    new Upload(
                        upload.attributes(),
                        check.apply(bytes),
                        OptionalLong.of(size),
                        Optional.empty(),
                        admitted)))
        .call(() -> abort(permit, upload).onFailure().recoverWithNull());
  }

  public Uni<Void> abort(Permit permit, MultipartUpload upload) {
    permit.check(Operation.WRITE, upload.name());
    return table.remove(upload).chain(objects -> discard(upload, objects));
  }

  private Uni<?> makeIfAbsent(Name holder) {
    return store
        .container(holder)
        .call(
            found ->
                found.isPresent()
                    ? Uni.createFrom().voidItem()
                    : store.putContainer(holder, UnaryOperator.identity()));
  }

  private Uni<Void> record(MultipartUpload upload, Part part) {
    return table
        .putPart(upload, part)
        .onFailure(NoSuchUpload.class)
        .call(() -> discard(upload, List.of(part.object())))
        .chain(replaced -> discard(upload, replaced.stream().toList()));
  }

  private Multi<Buffer> read(MultipartUpload upload, Part part) {
    return store
        .object(upload.holder().withObject(part.object()))
        .map(
            found ->
                found
                    .filter(object -> object.etag().equals(part.etag()))
                    .orElseThrow(BadSegment::new))
        .onItem()
        .transformToMulti(object -> store.read(object, List.of(ByteRange.all(object.size()))));
  }

  private Uni<Void> discard(MultipartUpload upload, List<String> objects) {
    return Multi.createFrom()
        .iterable(objects)
        .onItem()
        .transformToUni(object -> store.delete(upload.holder().withObject(object)))
        .merge(CONCURRENCY)
        .onItem()
        .ignoreAsUni();
  }

  /** At AWS, a bucket's name must be unlike that of any other customer's. */
  private Name holderIn(String account) {
    return new Name(
        account,
        Name.RESERVED_PREFIX + Md5.of((origin + "/" + account).getBytes(UTF_8)).substring(0, 16),
        "");
  }
}
