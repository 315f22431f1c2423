package dev.countersign.cp.store;

import java.time.Instant;
import java.util.Optional;

/** One line of a listing. */
public sealed interface Entry {
  String name();

  /** Stands for all the names that start with this one, which ends in the delimiter. */
  record Subdir(String name) implements Entry {}

  record OfContainer(String name, Totals totals, Instant modified) implements Entry {}

  /** {@code size} and {@code etag} describe the stored bytes, even when those are a manifest. */
  record OfObject(
      String name,
      long size,
      String etag,
      String contentType,
      Instant modified,
      Optional<Attributes.Whole> whole,
      Digests digests)
      implements Entry {
    public OfObject(
        String name,
        long size,
        String etag,
        String contentType,
        Instant modified,
        Optional<Attributes.Whole> whole) {
      this(name, size, etag, contentType, modified, whole, Digests.NONE);
    }

    /** How many bytes a reader gets, as far as a listing can tell. */
    public long readSize() {
      return whole.map(Attributes.Whole::size).orElse(size);
    }
  }
}
