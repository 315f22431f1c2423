package dev.countersign.cp.objects.multipart;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import java.time.Duration;
import java.time.Instant;

/**
 * A multipart upload that has been started.
 *
 * @param holder the reserved container in which its parts lie
 */
public record MultipartUpload(
    String id, Name name, Name holder, Attributes attributes, Instant started) {
  public static final Duration LIFETIME = Duration.ofDays(7);

  public Instant expiresAt() {
    return started.plus(LIFETIME);
  }
}
