package dev.countersign.cp.objects;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.objects.large.LargeObjects;
import dev.countersign.cp.objects.large.Manifest;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Makes an old version current again, by copying it to a new one. The history stays as it is. */
@Singleton
public class Restores {
  private final Store store;
  private final Reads reads;
  private final Writes writes;
  private final LargeObjects large;

  Restores(Store store, Reads reads, Writes writes, LargeObjects large) {
    this.store = store;
    this.reads = reads;
    this.writes = writes;
    this.large = large;
  }

  public static List<Need> needs(Name name) {
    return List.of(new Need(Operation.READ, name), new Need(Operation.WRITE, name));
  }

  /** The new version has the old one's content and metadata, but not its expiry or its locks. */
  public Uni<ObjectInfo> restore(
      Permit permit, Name name, String versionId, Precondition precondition) {
    needs(name).forEach(need -> permit.check(need.operation(), name));
    return Retries.whileChanging(
        () ->
            reads
                .existing(name, Optional.of(versionId))
                .chain(old -> uploadOf(permit.caller(), old))
                .chain(
                    upload ->
                        writes.putOfAnySize(
                            permit, name, upload.withPrecondition(precondition), EventType.COPY)));
  }

  private Uni<Upload> uploadOf(Caller caller, ObjectInfo old) {
    Attributes attributes = old.attributes().withoutExpiry();
    if (attributes.isManifest()) {
      return large.manifestAsWritten(caller, old).map(manifest -> uploadOf(manifest, attributes));
    }
    return Uni.createFrom()
        .item(
            new Upload(
                attributes,
                store.read(old, List.of(ByteRange.all(old.size()))),
                OptionalLong.of(old.size()),
                old.md5(),
                Precondition.NONE,
                Optional.of(old)));
  }

  /** A dynamic large object comes back as a static one, which alone can name old segments. */
  private static Upload uploadOf(Manifest manifest, Attributes attributes) {
    return Upload.of(
        attributes.withManifest(Optional.empty(), Optional.of(manifest.whole())),
        manifest.toStored(),
        Precondition.NONE);
  }
}
