package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.Downloads;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.door.Uploads;
import dev.countersign.cp.door.WholeObjects;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.objects.Writes;
import dev.countersign.cp.objects.dav.DeadProperties;
import dev.countersign.cp.objects.dav.Locks;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.RequestBody;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.OptionalLong;

/** GET, HEAD and PUT. */
@Singleton
class FileRequests {
  private static final String EXPECTED_LENGTH = "X-Expected-Entity-Length";

  private final Access access;
  private final WholeObjects wholeObjects;
  private final Writes writes;
  private final ResourceResolver resolver;
  private final Preconditions preconditions;
  private final DeadProperties dead;

  FileRequests(
      Access access,
      WholeObjects wholeObjects,
      Writes writes,
      ResourceResolver resolver,
      Preconditions preconditions,
      DeadProperties dead) {
    this.access = access;
    this.wholeObjects = wholeObjects;
    this.writes = writes;
    this.resolver = resolver;
    this.preconditions = preconditions;
    this.dead = dead;
  }

  Uni<?> get(DavRequest request) {
    if (request.name().isFolder()) {
      return resolver
          .require(request.caller(), request.name())
          .invoke(
              () -> {
                throw DavRoutes.notAllowed("a folder is read with PROPFIND");
              });
    }
    return wholeObjects.answer(
        request.context(),
        request.caller(),
        request.name(),
        content -> Downloads.withStandardHeaders(Downloads.headers(content), content));
  }

  Uni<?> put(DavRequest request) {
    if (request.header("Content-Range").isPresent()) {
      throw new InvalidInputException("a PUT stores a whole file, so it cannot have Content-Range");
    }
    return access
        .require(request.caller(), Operation.WRITE, request.name())
        .chain(
            permit ->
                resolver
                    .find(request.caller(), request.name())
                    .call(finding -> store(request, permit, finding.resource())));
  }

  private Uni<?> store(DavRequest request, Permit permit, Optional<Resource> former) {
    Name name = request.name();
    if (name.isFolder() || former.filter(Resource::isFolder).isPresent()) {
      throw DavRoutes.notAllowed("a folder cannot be replaced by a file");
    }
    Uni<?> parentCheck =
        former.isPresent()
            ? Uni.createFrom().voidItem()
            : resolver.requireParent(request.caller(), name);
    Locks.Effect effect = former.isPresent() ? Locks.Effect.MODIFY : Locks.Effect.CREATE;
    return parentCheck
        .chain(() -> preconditions.look(request, name))
        .call(seen -> preconditions.check(seen, permit, name, effect))
        .chain(seen -> writes.put(permit, name, uploadOf(request, seen.precondition(name))))
        .onFailure(NoSuchObject.class)
        .transform(gone -> new PreconditionFailed("the file has been deleted meanwhile"))
        .call(
            object ->
                former.isPresent()
                    ? dead.carryOver(permit, former.get().version(), object.etag())
                    : Uni.createFrom().voidItem())
        .invoke(
            object -> {
              request.context().response().putHeader("ETag", Etags.quoted(object.etag()));
              request.end(former.isPresent() ? 204 : 201);
            });
  }

  private static Upload uploadOf(DavRequest request, Precondition precondition) {
    OptionalLong length = Uploads.length(request.http());
    Multi<Buffer> body = RequestBody.stream(request.http(), Upload.MAX_BYTES);
    // The Finder sends every file in chunks, and its length in this header.
    Optional<String> expected =
        request.header(EXPECTED_LENGTH).filter(text -> text.matches("[0-9]{1,18}"));
    if (length.isEmpty() && expected.isPresent()) {
      length = OptionalLong.of(Long.parseLong(expected.get()));
      body =
          Uploads.ofLength(
              body,
              length.getAsLong(),
              () -> new Invalid("the body is not as long as " + EXPECTED_LENGTH + " says"));
    }
    AttributeChanges changes =
        AttributeChanges.of(
            request.header("Content-Type").map(type -> MetadataHeaders.text("Content-Type", type)),
            MetadataHeaders.read(
                request.http(),
                header -> header.startsWith("content-") && Attributes.isKept(header)));
    return new Upload(changes.forNew(request.name()), body, length, Optional.empty(), precondition);
  }
}
