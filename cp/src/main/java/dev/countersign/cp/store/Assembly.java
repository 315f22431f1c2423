package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import java.util.List;

/** The parts that an upload's body consists of, which a store may join without reading them. */
public sealed interface Assembly {
  /**
   * One part.
   *
   * @param handle the name of the object that holds it, or what {@link BackendUploads} gave for it
   */
  record Part(int number, String handle, long size, String md5) {}

  /** Parts that are objects in one container. See {@link Store#joinsParts}. */
  record OfObjects(Name container, List<Part> parts) implements Assembly {}

  /**
   * Parts of one of the {@link BackendUploads}. They cannot be read, so the upload's body is empty
   * and the store must join them, once that body has ended.
   */
  record InBackend(String uploadId, List<Part> parts) implements Assembly {}

  List<Part> parts();
}
