package dev.countersign.cp.objects;

import dev.countersign.cp.objects.multipart.Joining;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Digesting;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.Upload;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Describes the object that a completion makes, as an upload that any store can take. */
record Assemblies(Store store) {
  Upload of(MultipartUpload upload, Joining joining, Precondition precondition) {
    if (joining.check().isPresent() && upload.backendId().isPresent()) {
      throw new Invalid(
          "in this account's store, a checksum's algorithm must be named when the upload is started");
    }
    // The parts of a backend's own upload cannot be read.
    Multi<Buffer> bytes =
        Multi.createFrom()
            .iterable(upload.backendId().isPresent() ? List.<Part>of() : joining.parts())
            .onItem()
            .transformToMultiAndConcatenate(part -> read(upload, part));
    Upload whole =
        new Upload(
                upload.attributes(),
                bytes,
                OptionalLong.of(joining.size()),
                Optional.empty(),
                precondition)
            .withProtection(upload.protection())
            .withDigesting(Digesting.known(joining.digests(upload)));
    return joining
        .check()
        .map(check -> whole.withBody(check.apply(bytes)))
        .orElseGet(() -> whole.withAssembly(Optional.of(assembly(upload, joining.parts()))));
  }

  private static Assembly assembly(MultipartUpload upload, List<Part> parts) {
    List<Assembly.Part> stored =
        parts.stream()
            .map(part -> new Assembly.Part(part.number(), part.handle(), part.size(), part.etag()))
            .toList();
    return upload
        .backendId()
        .<Assembly>map(id -> new Assembly.InBackend(id, stored))
        .orElseGet(() -> new Assembly.OfObjects(upload.holder(), stored));
  }

  private Multi<Buffer> read(MultipartUpload upload, Part part) {
    return store
        .object(upload.holder().withObject(part.handle()))
        .map(
            found ->
                found
                    .filter(object -> object.etag().equals(part.etag()))
                    .orElseThrow(BadSegment::new))
        .onItem()
        .transformToMulti(object -> store.read(object, List.of(ByteRange.all(object.size()))));
  }
}
