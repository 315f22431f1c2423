package dev.countersign.cp.store.s3;

import dev.countersign.service.problem.Refusal.Invalid;
import java.util.Optional;

/** Containers as buckets, whose names are narrower. */
final class Buckets {
  private static final String SEGMENTS = "_segments";
  private static final String SEGMENTS_BUCKET = "--segments";

  private Buckets() {}

  /** Swift's tools insist on CONTAINER_segments, but a bucket's name has no underscore. */
  static String of(String container) {
    String bucket =
        container.endsWith(SEGMENTS)
            ? container.substring(0, container.length() - SEGMENTS.length()) + SEGMENTS_BUCKET
            : container;
    // Two names for one bucket would each have guards of their own.
    if (container.endsWith(SEGMENTS_BUCKET)
        || !bucket.matches("[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]")) {
      throw new Invalid(
          "in this account's store, a container's name has 3 to 63 of a-z, 0-9, . and -, and does not end in "
              + SEGMENTS_BUCKET);
    }
    return bucket;
  }

  static Optional<String> containerOf(String bucket) {
    return Optional.of(bucket)
        .filter(name -> name.matches("[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]"))
        .map(name -> name.replaceFirst(SEGMENTS_BUCKET + "\\z", SEGMENTS));
  }
}
