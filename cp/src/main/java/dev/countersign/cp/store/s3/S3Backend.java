package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.sidecar.Backend;
import dev.countersign.cp.store.sidecar.Backend.Item;
import dev.countersign.cp.store.sidecar.BackendVersions;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Fault.Unavailable;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/** An S3 endpoint, with a bucket for each container. */
public final class S3Backend implements Backend {
  private static final long MAX_COPY_BYTES = 5L << 30;

  private final S3Link s3;
  private final S3Containers containers;
  private final S3Listing listing;
  private final S3Reads reads;
  private final S3Deletes deletes;
  private final LayoutChecks layoutChecks;
  private final S3Uploads uploads;
  private final InheritedHeaders inherited;
  private final VersionedFolders folders;
  private final S3Versions versions;

  public S3Backend(BackendSettings settings, Outbound link, InstantSource clock) {
    s3 = new S3Link(settings, link, clock);
    BucketVersioning versioning = new BucketVersioning(s3, clock);
    containers = new S3Containers(settings, s3, versioning, clock);
    listing = new S3Listing(s3);
    reads = new S3Reads(s3, link);
    deletes = new S3Deletes(s3, listing, versioning);
    ScratchBuckets scratch =
        new ScratchBuckets(s3, containers, Name.ofAccount(settings.account()), clock);
    VersionProbe probe = new VersionProbe(s3, versioning, scratch, clock);
    folders = new VersionedFolders(s3, reads, versioning, probe);
    versions =
        new S3Versions(
            s3, reads, versioning, probe, new VersioningChanges(s3, versioning, probe, containers));
    layoutChecks = new LayoutChecks(s3, new LayoutProbe(s3, containers, deletes, clock), folders);
    uploads = new S3Uploads(s3, layoutChecks);
    inherited = new InheritedHeaders(s3);
  }

  @Override
  public Optional<BackendVersions> versions() {
    return Optional.of(versions);
  }

  @Override
  public Optional<BackendUploads> uploads() {
    return Optional.of(new S3Multiparts(s3, uploads));
  }

  @Override
  public boolean findTellsMd5() {
    return true;
  }

  @Override
  public Uni<Void> check() {
    return containers.check();
  }

  @Override
  public Uni<Map<String, Instant>> containers() {
    return containers.all();
  }

  @Override
  public Uni<Boolean> hasContainer(Name container) {
    return containers.exists(container);
  }

  @Override
  public Uni<Boolean> makeContainer(Name container) {
    return containers.make(container);
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return containers.delete(container);
  }

  @Override
  public Multi<Item> list(Name container, String prefix, String after, boolean byFolder) {
    return byFolder
        ? folders.withoutDeleted(container, listing.byFolder(container, prefix, after))
        : listing.objects(container, prefix, after);
  }

  @Override
  public Uni<Optional<Item>> find(Name name) {
    return reads.find(name);
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return reads.read(object, ranges);
  }

  @Override
  public Uni<Stored> put(Name name, Upload upload, Function<String, Uni<?>> beforeVisible) {
    if (upload.assembly().orElse(null) instanceof Assembly.InBackend parts) {
      return uploads.complete(name, parts, upload.precondition().requiresAbsence());
    }
    Map<String, String> headers = s3.headersOf(upload.attributes());
    headers.putAll(ProtectionHeaders.of(upload.protection()));
    Uni<Map<String, String>> ofSource =
        upload
            .source()
            .map(source -> inherited.forUpload(source, name))
            .orElseGet(() -> Uni.createFrom().item(Map.of()));
    return ofSource
        .invoke(headers::putAll)
        .chain(() -> layoutChecks.admit(name, upload))
        .chain(admitted -> uploads.put(name, headers, admitted));
  }

  @Override
  public Optional<Uni<Stored>> copy(
      ObjectInfo source, Name destination, Attributes attributes, Protection protection) {
    // SeaweedFS copies neither from nor to a key that ends in a slash.
    if (source.size() > MAX_COPY_BYTES || source.name().isFolder() || destination.isFolder()) {
      return Optional.empty();
    }
    return Optional.of(
        layoutChecks
            .commit(destination, () -> copyCall(source, destination, attributes, protection))
            .map(this::storedCopy)
            .plug(copy -> orUploaded(copy, source, destination, attributes, protection))
            .chain(copy -> ensureReplaced(source, destination, copy, attributes)));
  }

  @Override
  public Uni<Stored> update(ObjectInfo object, Attributes attributes) {
    if (object.size() > MAX_COPY_BYTES) {
      throw new TooLarge("this store cannot change the metadata of an object above 5 GiB");
    }
    if (object.name().isFolder() && object.size() == 0) {
      Upload again =
          Upload.of(attributes, new byte[0], Precondition.NONE).withSource(Optional.of(object));
      return put(object.name(), again, version -> Uni.createFrom().voidItem());
    }
    return folders
        .refuseIfDestructive(object.name())
        .chain(() -> copyCall(object, object.name(), attributes, Protection.NONE))
        .map(this::storedCopy)
        .plug(copy -> orUploaded(copy, object, object.name(), attributes, Protection.NONE))
        .chain(copy -> ensureReplaced(object, object.name(), copy, attributes));
  }

  @Override
  public Uni<Optional<String>> delete(Name name, String version) {
    return folders.refuseIfDestructive(name).chain(() -> deletes.delete(name));
  }

  @Override
  public Uni<Boolean> erase(Name name, String version) {
    return deletes.erase(name);
  }

  @Override
  public Uni<Boolean> retainsObjects(Name container) {
    return containers.hasDefaultRetention(container);
  }

  private Uni<Reply> copyCall(
      ObjectInfo source, Name destination, Attributes attributes, Protection protection) {
    Map<String, String> headers = s3.headersOf(attributes);
    headers.putAll(ProtectionHeaders.of(protection));
    headers.put("x-amz-copy-source-if-match", '"' + source.handle() + '"');
    headers.put("x-amz-metadata-directive", "REPLACE");
    return inherited
        .forCopy(source, destination)
        .chain(
            kept -> s3.send("PUT", destination, Map.of(), call -> call.with(kept).with(headers)));
  }

  /**
   * A store may give a copy some attributes of its source in spite of REPLACE. SeaweedFS 4.18 does
   * so even with an expiry that was to be removed. Such a copy is uploaded again.
   */
  private Uni<Stored> ensureReplaced(ObjectInfo source, Name name, Stored made, Attributes wanted) {
    Uni<Stored> asCopied = Uni.createFrom().item(made);
    Set<String> toReplace = S3Headers.toReplace(source.attributes(), wanted);
    if (toReplace.isEmpty()) {
      return asCopied;
    }
    Predicate<Item> isLikeSource =
        copy ->
            S3Headers.agreeOnAny(toReplace, copy.attributes().orElseThrow(), source.attributes());
    return reads
        .find(name)
        .map(
            found ->
                found.filter(copy -> copy.version().equals(made.handle())).filter(isLikeSource))
        .chain(stale -> stale.map(copy -> uploadAgain(name, copy, wanted)).orElse(asCopied));
  }

  private Uni<Stored> uploadAgain(Name name, Item item, Attributes wanted) {
    ObjectInfo copy = item.toObject(name);
    Multi<Buffer> bytes = reads.read(copy, List.of(ByteRange.all(copy.size())));
    Upload again =
        new Upload(
                wanted,
                bytes,
                OptionalLong.of(copy.size()),
                Optional.empty(),
                Precondition.NONE,
                Optional.of(copy))
            .withProtection(copy.protection());
    // These failures would tell the caller that nothing was done, but the copy exists by now.
    return put(name, again, version -> Uni.createFrom().voidItem())
        .onFailure(failure -> failure instanceof ObjectChanged || failure instanceof Refusal)
        .transform(
            failure -> new Unavailable("the object may still have its former metadata; try again"));
  }

  /**
   * Swift's S3 layer fails a copy's condition on any multipart ETag. Such an object is read and
   * uploaded instead, and the read notices if it has really changed.
   */
  private Uni<Stored> orUploaded(
      Uni<Stored> copy,
      ObjectInfo source,
      Name name,
      Attributes attributes,
      Protection protection) {
    return copy.onFailure(
            failure -> failure instanceof ObjectChanged && source.handle().contains("-"))
        .recoverWithUni(
            () -> {
              Multi<Buffer> bytes = reads.read(source, List.of(ByteRange.all(source.size())));
              Upload upload =
                  new Upload(
                      attributes,
                      bytes,
                      OptionalLong.of(source.size()),
                      Optional.empty(),
                      Precondition.NONE,
                      Optional.of(source));
              return put(
                  name, upload.withProtection(protection), version -> Uni.createFrom().voidItem());
            });
  }

  private Stored storedCopy(Reply reply) {
    if (S3Replies.code(reply).equals("PreconditionFailed")) {
      throw new ObjectChanged();
    }
    return S3Replies.stored(s3.result(reply, "CopyObjectResult").text("ETag"), reply);
  }
}
