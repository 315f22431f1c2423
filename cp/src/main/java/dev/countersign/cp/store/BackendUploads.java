package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import io.smallrye.mutiny.Uni;

/**
 * A backend's own multipart uploads. One is completed by {@link Store#put}, with an {@link
 * Assembly.InBackend}. Its parts are in no listing and no total until then.
 */
public interface BackendUploads {
  /**
   * Gives the backend's id for the upload.
   *
   * @param object what the object is to have beside its bytes; the body is not read
   */
  Uni<String> start(Name name, Upload object);

  /** Replaces the part of this number, unless the body fails. The length must be known. */
  Uni<Assembly.Part> putPart(Name name, String uploadId, int number, Upload content);

  /** Succeeds also if the backend no longer has the upload. */
  Uni<Void> abort(Name name, String uploadId);
}
