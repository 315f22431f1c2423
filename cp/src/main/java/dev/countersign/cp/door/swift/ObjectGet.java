package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.Downloads;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.Reads;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import dev.countersign.service.problem.Refusal.UnsatisfiableRange;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** GET and HEAD of an object. */
@Singleton
class ObjectGet {
  private final Access access;
  private final Reads reads;
  private final VersionRequests versions;

  ObjectGet(Access access, Reads reads, VersionRequests versions) {
    this.access = access;
    this.reads = reads;
    this.versions = versions;
  }

  Uni<?> handle(SwiftRequest request) {
    return access
        .require(request.caller(), Operation.READ, request.name())
        .chain(permit -> serve(request, permit))
        .onFailure(
            failure ->
                request.header("If-Match").equals(Optional.of("*"))
                    && failure instanceof NoSuchObject)
        .transform(
            missing -> new Problem(412, "there is no such object, and If-Match asks for one"));
  }

  private Uni<Void> serve(SwiftRequest request, Permit permit) {
    Reads.View view = viewOf(request.query());
    return reads
        .read(
            permit,
            request.name(),
            request.versionId(),
            view,
            content -> answer(request, content, view))
        .onFailure(NoSuchVersion.class)
        .call(() -> versions.tellIfMarker(request, permit));
  }

  private static Reads.View viewOf(Query query) {
    if (!query.get("multipart-manifest").equals("get")) {
      return Reads.View.JOINED;
    }
    return query.get("format").equals("raw") ? Reads.View.RAW_MANIFEST : Reads.View.STORED_MANIFEST;
  }

  private static Uni<Void> answer(SwiftRequest request, Content content, Reads.View view) {
    MultiMap headers = ObjectHeaders.describe(content);
    VersionRequests.describe(headers, request, content.stored());
    if (view == Reads.View.STORED_MANIFEST && content.stored().attributes().whole().isPresent()) {
      headers.set("Content-Type", "application/json; charset=utf-8");
    }
    try {
      return Downloads.answer(request.context(), content, headers);
    } catch (PreconditionFailed | UnsatisfiableRange refusal) {
      // As in Swift, the client learns which content its condition or range was held against.
      for (String header : List.of("Etag", "Last-Modified", "X-Timestamp")) {
        request.response().headers().set(header, headers.getAll(header));
      }
      throw refusal;
    }
  }
}
