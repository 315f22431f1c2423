package dev.countersign.client;

import java.time.Instant;

/** One version of a name, or a delete marker, which has no size and no hash. */
public record Version(
    Location location,
    String id,
    boolean isLatest,
    boolean isDeleteMarker,
    long bytes,
    String hash,
    Instant modified) {}
