package dev.countersign.client;

import java.time.Instant;
import java.util.Optional;

/** A line of a listing. A folder has no size; only an object has a hash and a content type. */
public record Entry(
    Type type,
    Location location,
    long bytes,
    String hash,
    String contentType,
    Optional<Instant> modified) {
  public enum Type {
    CONTAINER,
    FOLDER,
    OBJECT
  }

  /** The name within what was listed: a container's own, or else the full name in its container. */
  public String name() {
    return type == Type.CONTAINER ? location.container() : location.name();
  }
}
