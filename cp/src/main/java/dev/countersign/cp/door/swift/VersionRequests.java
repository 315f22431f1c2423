package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.objects.Restores;
import dev.countersign.cp.objects.Versions;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.Version;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.RequestBody;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;

/** What Swift's object versioning adds to the requests for an object. */
@Singleton
class VersionRequests {
  private static final String VERSION_ID = "X-Object-Version-Id";

  private final Access access;
  private final Versions versions;
  private final Restores restores;

  VersionRequests(Access access, Versions versions, Restores restores) {
    this.access = access;
    this.versions = versions;
    this.restores = restores;
  }

  /** The null version is named only to a request that named it. */
  static void describe(MultiMap headers, SwiftRequest request, ObjectInfo object) {
    if (request.versionId().isPresent() || !object.versionId().equals(Version.NULL_ID)) {
      headers.set(VERSION_ID, object.versionId());
    }
  }

  static void tell(SwiftRequest request, String versionId) {
    request.response().putHeader(VERSION_ID, versionId);
  }

  /** Tells a delete marker from a version that does not exist, both of which get 404. */
  Uni<?> tellIfMarker(SwiftRequest request, Permit permit) {
    return versions
        .markerAt(permit, request.name(), request.versionId())
        .invoke(marker -> marker.ifPresent(found -> tell(request, found.versionId())));
  }

  /** A request that names a version, and does more than read it. */
  Uni<?> change(SwiftRequest request, String versionId) {
    return switch (request.method()) {
      case "PUT" -> restore(request, versionId);
      case "DELETE" -> remove(request, versionId);
      case "POST", "MOVE" ->
          throw new InvalidInputException("a version cannot be changed or moved; copy it instead");
      default -> throw request.methodNotAllowed();
    };
  }

  private Uni<?> restore(SwiftRequest request, String versionId) {
    if (RequestBody.declaredLength(request.http()).orElse(0) > 0
        || request.header("Transfer-Encoding").isPresent()) {
      throw new InvalidInputException(
          "a PUT with version-id restores that version, and takes no request body");
    }
    Precondition precondition = ObjectHeaders.precondition(request);
    return access
        .require(request.caller(), Restores.needs(request.name()))
        .chain(permit -> restores.restore(permit, request.name(), versionId, precondition))
        .invoke(object -> ObjectHeaders.answerCreated(request, object));
  }

  /** Segments stay even with {@code multipart-manifest=delete}, as other versions may need them. */
  private Uni<?> remove(SwiftRequest request, String versionId) {
    boolean bypass =
        request.header("X-Bypass-Governance-Retention").filter(SwiftRequest::isTrue).isPresent();
    return access
        .require(request.caller(), Operation.MANAGE, request.name())
        .chain(permit -> versions.remove(permit, request.name(), versionId, bypass))
        .map(removed -> removed.orElseThrow(NoSuchVersion::new))
        .invoke(
            removed -> {
              tell(request, removed.versionId());
              request.end(204);
            });
  }
}
