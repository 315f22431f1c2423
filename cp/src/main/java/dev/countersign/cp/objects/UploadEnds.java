package dev.countersign.cp.objects;

import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.sweep.Sweeps;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Removes uploads that have ended, with what is left of their parts. It checks no permit. */
@Singleton
class UploadEnds {
  private static final int CONCURRENCY = 4;
  private static final int ABANDONED_AT_ONCE = 100;

  private final Store store;
  private final UploadTable table;

  UploadEnds(Store store, UploadTable table) {
    this.store = store;
    this.table = table;
  }

  void start(@Observes StartupEvent event, Sweeps sweeps) {
    sweeps.repeat("sweep abandoned uploads", this::sweep);
  }

  /** The backend comes first, so that the row is still there to try again by if that fails. */
  Uni<Void> abort(MultipartUpload upload) {
    Optional<BackendUploads> backend = store.backendUploads(upload.name().account());
    Uni<Void> aborted =
        upload
            .backendId()
            .flatMap(id -> backend.map(uploads -> uploads.abort(upload.name(), id)))
            .orElseGet(() -> Uni.createFrom().voidItem());
    return aborted.chain(() -> forget(upload, Set.of()));
  }

  /** Removes the upload, and the objects of those parts that are not gone already. */
  Uni<Void> forget(MultipartUpload upload, Set<String> gone) {
    return table
        .remove(upload)
        .chain(
            objects ->
                discard(upload, objects.stream().filter(name -> !gone.contains(name)).toList()));
  }

  /** A backend drops the parts of its own uploads by itself. */
  Uni<Void> discard(MultipartUpload upload, List<String> objects) {
    return Multi.createFrom()
        .iterable(upload.backendId().isPresent() ? List.<String>of() : objects)
        .onItem()
        .transformToUni(object -> store.delete(upload.holder().withObject(object)))
        .merge(CONCURRENCY)
        .onItem()
        .ignoreAsUni();
  }

  /** One backend that fails does not keep the others' uploads from being aborted. */
  Uni<Void> sweep() {
    return table
        .sweep(ABANDONED_AT_ONCE)
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .onItem()
        .transformToUni(this::abort)
        .collectFailures()
        .merge(CONCURRENCY)
        .onItem()
        .ignoreAsUni();
  }
}
