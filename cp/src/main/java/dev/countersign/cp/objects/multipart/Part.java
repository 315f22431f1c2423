package dev.countersign.cp.objects.multipart;

import java.time.Instant;

/**
 * One part of an unfinished upload.
 *
 * @param object its name in the upload's holder
 * @param checksum what the front door verified, in its own form; may be empty
 */
public record Part(
    int number, String object, long size, String etag, String checksum, Instant modified) {
  public static final int MAX_NUMBER = 10_000;
}
