package dev.countersign.cp.objects;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.objects.events.Events;
import dev.countersign.cp.objects.multipart.Joining;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ChecksumScheme;
import dev.countersign.cp.store.Digests;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Uploads in parts. The parts wait in the backend's own upload, or else in a reserved container of
 * the same store. They then become one object, which its own guard alone protects.
 */
@Singleton
public class Multiparts {
  public static final int MAX_IN_ACCOUNT = 10_000;
  public static final long MAX_BYTES = 512L << 30;

  private final Store store;
  private final UploadTable table;
  private final UploadEnds ends;
  private final RetentionLimits retentions;
  private final Writes writes;
  private final Quotas quotas;
  private final Conditionals conditionals;
  private final InstantSource clock;
  private final String origin;
  private final Events events;

  Multiparts(
      Store store,
      UploadTable table,
      UploadEnds ends,
      RetentionLimits retentions,
      Writes writes,
      Quotas quotas,
      InstantSource clock,
      CpSettings settings,
      Conditionals conditionals,
      Events events) {
    this.store = store;
    this.table = table;
    this.ends = ends;
    this.retentions = retentions;
    this.writes = writes;
    this.quotas = quotas;
    this.conditionals = conditionals;
    this.clock = clock;
    this.origin = settings.origins().get(0);
    this.events = events;
  }

  public Uni<MultipartUpload> start(
      Permit permit,
      Name name,
      Attributes attributes,
      Protection protection,
      Optional<ChecksumScheme> scheme) {
    Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
    String id =
        HexFormat.of().toHexDigits(now.toEpochMilli())
            + UUID.randomUUID().toString().replace("-", "");
    Name holder = holderIn(name.account());
    Upload object =
        Upload.of(attributes, new byte[0], Precondition.NONE).withProtection(protection);
    return writes
        .check(permit, name, attributes)
        .invoke(name::checkListable)
        .chain(() -> quotas.admitAssembly(name, 0))
        .chain(() -> admit(permit.caller(), name, protection))
        .chain(() -> makePlaceForParts(name, object, holder))
        .map(
            backendId ->
                new MultipartUpload(
                    id, name, holder, attributes, protection, scheme, backendId, now))
        .call(this::add);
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

  /** Stores the bytes of {@code content} with their checksum, and ignores its attributes. */
  public Uni<Part> putPart(Permit permit, MultipartUpload upload, int number, Upload content) {
    permit.check(Operation.WRITE, upload.name());
    if (content.length().orElse(0) > Upload.MAX_BYTES) {
      throw new TooLarge("a part may have at most 5 GiB");
    }
    Upload summed =
        upload
            .scheme()
            .filter(scheme -> content.digesting().algorithm().isEmpty())
            .map(scheme -> content.withChecksum(scheme.algorithm()))
            .orElse(content);
    return quotas
        .admit(upload.name(), summed)
        .chain(admitted -> storePart(upload, number, admitted))
        .map(
            stored ->
                new Part(
                    number,
                    stored.handle(),
                    stored.size(),
                    stored.md5(),
                    summed.digests().checksum(),
                    clock.instant().truncatedTo(ChronoUnit.MICROS)))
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
    return putPart(permit, upload, number, bytes);
  }

  /** Makes the object, unless an earlier or a simultaneous try has made it. */
  public Uni<ObjectInfo> complete(
      Permit permit, MultipartUpload upload, Joining joining, Precondition precondition) {
    permit.check(Operation.WRITE, upload.name());
    if (joining.size() > MAX_BYTES) {
      throw new TooLarge("the parts of an upload may add up to at most 512 GiB");
    }
    Upload whole = new Assemblies(store).of(upload, joining, precondition);
    Uni<ObjectInfo> madeAlready =
        Uni.createFrom()
            .deferred(() -> completed(permit, upload.name(), upload.id(), joining.md5s()))
            .call(() -> ends.abort(upload).onFailure().recoverWithNull());
    return madeAlready
        .onFailure(Refusal.class)
        .recoverWithUni(() -> join(permit.caller(), upload, whole))
        .onFailure(Refusal.class)
        .recoverWithUni(refusal -> madeAlready.onFailure().transform(none -> refusal));
  }

  /**
   * The object that an upload made of parts with these MD5s, for a client that did not get the
   * answer. Fails with {@link NoSuchUpload} unless the name still has that object.
   */
  public Uni<ObjectInfo> completed(Permit permit, Name name, String id, List<String> md5s) {
    permit.check(Operation.WRITE, name);
    return store
        .object(name)
        .map(
            found ->
                found
                    .filter(object -> isResultOf(object.digests(), id, md5s))
                    .orElseThrow(NoSuchUpload::new));
  }

  public Uni<Void> abort(Permit permit, MultipartUpload upload) {
    permit.check(Operation.WRITE, upload.name());
    return ends.abort(upload);
  }

  private Uni<ObjectInfo> join(Caller caller, MultipartUpload upload, Upload whole) {
    Name name = upload.name();
    Set<String> consumed =
        whole.assembly().filter(any -> store.joinsParts(name.account())).stream()
            .flatMap(assembly -> assembly.parts().stream())
            .map(Assembly.Part::handle)
            .collect(Collectors.toSet());
    return quotas
        .admitAssembly(name, whole.length().orElseThrow())
        .chain(() -> conditionals.admit(caller, name, whole.precondition()))
        .chain(
            admitted ->
                events.creating(
                    EventType.COMPLETE,
                    name,
                    () -> store.put(name, whole.withPrecondition(admitted))))
        .call(() -> ends.forget(upload, consumed).onFailure().recoverWithNull());
  }

  /** A Swift backend keeps no multipart ETag. */
  private static boolean isResultOf(Digests digests, String id, List<String> md5s) {
    return digests.uploadId().equals(Optional.of(id))
        && (digests.multipartEtag().isEmpty()
            || digests.multipartEtag().equals(Joining.etagOf(md5s)));
  }

  /** The store checks the lock again at the completion, by which time the parts have been sent. */
  private Uni<?> admit(Caller caller, Name name, Protection protection) {
    if (protection.equals(Protection.NONE)) {
      return Uni.createFrom().voidItem();
    }
    return store
        .versions()
        .versioning(name.containerName())
        .invoke(versioning -> versioning.checkAllows(protection))
        .chain(() -> retentions.admit(caller, name, protection.retention()));
  }

  /** Gives the id of the backend's own upload, if it has such. Not all can make a folder by one. */
  private Uni<Optional<String>> makePlaceForParts(Name name, Upload object, Name holder) {
    return store
        .backendUploads(name.account())
        .filter(any -> !name.isFolder())
        .map(backend -> backend.start(name, object).map(Optional::of))
        .orElseGet(() -> makeIfAbsent(holder).replaceWith(Optional.<String>empty()));
  }

  private Uni<?> add(MultipartUpload upload) {
    Conflict tooMany =
        new Conflict(
            "an account may have at most %d unfinished uploads; abort some"
                .formatted(MAX_IN_ACCOUNT));
    return table
        .add(upload, MAX_IN_ACCOUNT)
        .call(
            added ->
                added
                    ? Uni.createFrom().voidItem()
                    : ends.abort(upload).onItem().failWith(() -> tooMany));
  }

  private Uni<Assembly.Part> storePart(MultipartUpload upload, int number, Upload content) {
    if (upload.backendId().isPresent()) {
      return store
          .backendUploads(upload.name().account())
          .orElseThrow(NoSuchUpload::new)
          .putPart(upload.name(), upload.backendId().get(), number, content);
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
    return store
        .put(
            name,
            new Upload(
                attributes,
                content.body(),
                content.length(),
                content.expectedEtag(),
                Precondition.NONE))
        .map(stored -> new Assembly.Part(number, name.object(), stored.size(), stored.etag()));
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
        .call(() -> ends.discard(upload, List.of(part.handle())))
        .chain(replaced -> ends.discard(upload, replaced.stream().toList()));
  }

  /** At AWS, a bucket's name must be unlike that of any other customer's. */
  private Name holderIn(String account) {
    return new Name(
        account,
        Name.RESERVED_PREFIX + Md5.of((origin + "/" + account).getBytes(UTF_8)).substring(0, 16),
        "");
  }
}
