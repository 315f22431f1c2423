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
import io.vertx.core.http.HttpMethod;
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
    if (content.etag().isEmpty()) {
      excuseFromMd5(request, headers, view);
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

  /**
   * For content whose MD5 is unknown. rclone checks each download against its ETag, even a missing
   * one, unless it is a large object's; Swift too shows an object that came in S3's parts as one.
   * But clients that see such an object in a HEAD go on to read its manifest, and there is none.
   * Python's client wants some ETag in a HEAD, and all take an empty one for unknown.
   */
  private static void excuseFromMd5(SwiftRequest request, MultiMap headers, Reads.View view) {
    if (request.http().method().equals(HttpMethod.HEAD)) {
      headers.set("Etag", "");
    } else if (view == Reads.View.JOINED) {
      headers.set(ObjectHeaders.STATIC_LARGE, "True");
    }
  }
}
