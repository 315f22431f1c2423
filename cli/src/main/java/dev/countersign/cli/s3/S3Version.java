package dev.countersign.cli.s3;

import java.time.Instant;

/**
 * A line of an S3 listing.
 *
 * @param id empty in a listing of current objects
 * @param etag without its quotes
 */
public record S3Version(
    String key,
    String id,
    boolean isLatest,
    boolean isDeleteMarker,
    long size,
    String etag,
    Instant modified) {}
