package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.objects.events.Events;
import dev.countersign.cp.objects.large.LargeObjects;
import dev.countersign.cp.objects.large.Manifest;
import dev.countersign.cp.objects.large.ManifestCheck;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.MetadataLimits;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Stores and changes objects, for a caller with a permit. */
@Singleton
public class Writes {
  private final Access access;
  private final Store store;
  private final Quotas quotas;
  private final Reads reads;
  private final ManifestCheck manifestCheck;
  private final SegmentHistory segments;
  private final RetentionLimits retentions;
  private final Conditionals conditionals;
  private final Events events;

  Writes(
      Access access,
      Store store,
      Quotas quotas,
      Reads reads,
      ManifestCheck manifestCheck,
      SegmentHistory segments,
      RetentionLimits retentions,
      Conditionals conditionals,
      Events events) {
    this.access = access;
    this.store = store;
    this.quotas = quotas;
    this.reads = reads;
    this.manifestCheck = manifestCheck;
    this.segments = segments;
    this.retentions = retentions;
    this.conditionals = conditionals;
    this.events = events;
  }

  /**
   * All that writing these attributes needs. An expiry is a later delete. The author of a dynamic
   * manifest must be able to list its prefix, since trying prefixes would otherwise do the same.
   */
  public static List<Need> needs(
      Name name, Optional<Instant> expiresAt, Optional<String> segmentPrefix) {
    List<Need> needs = new ArrayList<>(List.of(new Need(Operation.WRITE, name)));
    expiresAt.ifPresent(time -> needs.add(new Need(Operation.DELETE, name)));
    segmentPrefix.ifPresent(
        prefix ->
            needs.add(new Need(Operation.LIST, LargeObjects.segmentsOf(name.account(), prefix))));
    return needs;
  }

  public Uni<ObjectInfo> put(Permit permit, Name name, Upload upload) {
    return put(permit, name, upload, EventType.PUT);
  }

  /** {@code how} is what the write is called in an event. */
  public Uni<ObjectInfo> put(Permit permit, Name name, Upload upload, EventType how) {
    if (upload.length().orElse(0) > Upload.MAX_BYTES) {
      throw new TooLarge(
          "an object may have at most "
              + Upload.MAX_BYTES
              + " bytes; store a larger one in segments");
    }
    return putOfAnySize(permit, name, upload, how);
  }

  /** An object that was joined from parts can be larger than any one upload. */
  Uni<ObjectInfo> putOfAnySize(Permit permit, Name name, Upload upload, EventType how) {
    return check(permit, name, upload.attributes())
        .invoke(name::checkListable)
        .chain(() -> retentions.admit(permit.caller(), name, upload.protection().retention()))
        .chain(() -> quotas.admit(name, upload))
        .chain(
            admitted ->
                conditionals
                    .admit(permit.caller(), name, upload.precondition())
                    .map(admitted::withPrecondition))
        .chain(admitted -> events.creating(how, name, () -> store.put(name, admitted)));
  }

  /** Stores a static large object. The upload's body is its manifest, and its ETag the whole's. */
  public Uni<ObjectInfo> putManifest(Permit permit, Name name, Upload upload) {
    permit.check(Operation.WRITE, name);
    return upload
        .body()
        .collect()
        .in(Buffer::buffer, Buffer::appendBuffer)
        .chain(json -> manifestCheck.check(permit.caller(), name, json.getBytes()))
        .call(manifest -> segments.check(name, manifest.names()))
        .chain(manifest -> put(permit, name, uploadOf(manifest, upload)));
  }

  public Uni<Void> update(Permit permit, Name name, AttributeChanges changes) {
    permit.check(Operation.WRITE, name);
    MetadataLimits.checkEither(changes.headers());
    return Retries.whileChanging(
        () ->
            reads
                .existing(name)
                .chain(object -> update(permit, object, changes.replacing(object.attributes()))));
  }

  /** Asks for what the attributes need beyond the write itself, which a copy learns only late. */
  Uni<?> check(Permit permit, Name name, Attributes attributes) {
    permit.check(Operation.WRITE, name);
    MetadataLimits.checkEither(attributes.headers());
    if (attributes.segmentPrefix().isPresent() && attributes.whole().isPresent()) {
      throw new InvalidInputException("a static large object cannot have X-Object-Manifest");
    }
    List<Need> more =
        needs(name, attributes.expiresAt(), attributes.segmentPrefix()).stream()
            .filter(need -> !permit.covers(need.operation(), need.name()))
            .toList();
    List<Name> prefixes =
        attributes.segmentPrefix().stream()
            .map(prefix -> LargeObjects.segmentsOf(name.account(), prefix))
            .toList();
    return access.require(permit.caller(), more).call(() -> segments.check(name, prefixes));
  }

  private Uni<Void> update(Permit permit, ObjectInfo object, Attributes attributes) {
    MetadataLimits.checkChange(object.attributes().headers(), attributes.headers());
    return check(permit, object.name(), attributes)
        .chain(() -> quotas.admitUpdate(object))
        .chain(
            () -> events.updating(EventType.COPY, object, () -> store.update(object, attributes)));
  }

  private static Upload uploadOf(Manifest manifest, Upload request) {
    Attributes.Whole whole = manifest.whole();
    if (!request.expectedEtag().orElse(whole.etag()).equalsIgnoreCase(whole.etag())) {
      throw new ChecksumMismatch();
    }
    Attributes attributes = request.attributes();
    return Upload.of(
        attributes.withManifest(attributes.segmentPrefix(), Optional.of(whole)),
        manifest.toStored(),
        request.precondition());
  }
}
