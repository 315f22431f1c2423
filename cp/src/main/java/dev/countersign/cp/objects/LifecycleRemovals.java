package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.objects.events.Events;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Version;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;

/** All that lifecycle rules can do. It checks no permit, so only {@link LifecyclePass} uses it. */
@Singleton
class LifecycleRemovals {
  private final Store store;
  private final UploadEnds uploads;
  private final Events events;

  LifecycleRemovals(Store store, UploadEnds uploads, Events events) {
    this.store = store;
    this.uploads = uploads;
    this.events = events;
  }

  /** Deletes the object as a client would, unless it has been written or tagged since. */
  Uni<Deletion> expire(ObjectInfo object) {
    return events.deleting(EventType.EXPIRE, object.name(), () -> store.deleteIfUnchanged(object));
  }

  /** Leaves a version that has become current again, and fails for one that is locked. */
  Uni<Optional<Version>> removeOld(Version version) {
    return events.removing(
        EventType.EXPIRE,
        version.name(),
        version.versionId(),
        () -> store.versions().removeIfNoncurrent(version.name(), version.versionId()));
  }

  Uni<?> removeLoneMarker(Name name, String versionId) {
    return events.removing(
        EventType.EXPIRE,
        name,
        versionId,
        () -> store.versions().removeIfLoneMarker(name, versionId));
  }

  Uni<?> abort(MultipartUpload upload) {
    return uploads.abort(upload);
  }
}
