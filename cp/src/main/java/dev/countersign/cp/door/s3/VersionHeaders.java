package dev.countersign.cp.door.s3;

import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.store.Version;
import io.vertx.core.MultiMap;
import java.util.Optional;

/** The headers that tell which version a request has met or made. */
public final class VersionHeaders {
  private static final String VERSION_ID = "x-amz-version-id";
  private static final String DELETE_MARKER = "x-amz-delete-marker";
  private static final int MAX_ID_LENGTH = 1024;

  private VersionHeaders() {}

  /** An id from a client. Each store has ids of its own form, but all fit in a header. */
  static String checkedId(String id) {
    if (id.length() > MAX_ID_LENGTH || !id.matches("[!-~]+")) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "a version id has from 1 to %d visible ASCII characters".formatted(MAX_ID_LENGTH));
    }
    return id;
  }

  /** For the answer to a read. */
  public static void describe(MultiMap headers, S3Request request, ObjectInfo object) {
    shownId(object, request.versionId()).ifPresent(id -> headers.set(VERSION_ID, id));
  }

  /** For the answer to a write. */
  public static void tell(S3Request request, ObjectInfo written) {
    shownId(written, Optional.empty()).ifPresent(id -> put(request, VERSION_ID, id));
  }

  static void tellSource(S3Request request, ObjectInfo source, Optional<String> asked) {
    shownId(source, asked).ifPresent(id -> put(request, "x-amz-copy-source-version-id", id));
  }

  static void tellDeleted(S3Request request, Deletes.Outcome outcome) {
    outcome
        .markerId()
        .or(outcome::versionId)
        .ifPresent(id -> request.response().putHeader(VERSION_ID, id));
    if (outcome.markerId().isPresent()) {
      request.response().putHeader(DELETE_MARKER, "true");
    }
  }

  /** For a read that found no object. Asking for a marker by its id is an error of its own. */
  static void tellMissing(S3Request request, Optional<Version> marker) {
    request.response().putHeader(DELETE_MARKER, Boolean.toString(marker.isPresent()));
    marker.ifPresent(found -> request.response().putHeader(VERSION_ID, found.versionId()));
    if (marker.isPresent() && request.versionId().isPresent()) {
      request
          .response()
          .putHeader("Last-Modified", Timestamps.http(marker.get().modified()))
          .putHeader("Allow", "DELETE");
      throw S3Error.METHOD_NOT_ALLOWED.exception("this version is a delete marker");
    }
  }

  /** The null version is named only to a request that named it. */
  private static Optional<String> shownId(ObjectInfo object, Optional<String> asked) {
    return Optional.of(object.versionId())
        .filter(id -> asked.isPresent() || !id.equals(Version.NULL_ID));
  }

  /** A slow copy or completion has sent its headers before it knows its version. */
  private static void put(S3Request request, String header, String value) {
    if (!request.response().headWritten()) {
      request.response().putHeader(header, value);
    }
  }
}
