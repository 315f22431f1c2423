package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import java.time.Instant;

/**
 * One version of a stored object. For a large object, the size and ETag are its manifest's.
 *
 * @param version the store's own handle on these bytes
 */
public record ObjectInfo(
    Name name, String version, long size, String etag, Instant modified, Attributes attributes) {}
