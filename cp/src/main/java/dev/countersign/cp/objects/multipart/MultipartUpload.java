package dev.countersign.cp.objects.multipart;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ChecksumScheme;
import dev.countersign.cp.store.Protection;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * A multipart upload that has been started.
 *
 * @param holder the reserved container in which its parts lie, unless it has a {@code backendId}
 * @param scheme the checksum that its start asked for, which each part then has
 * @param backendId of the backend's own upload, which takes the parts
 */
public record MultipartUpload(
    String id,
    Name name,
    Name holder,
    Attributes attributes,
    Protection protection,
    Optional<ChecksumScheme> scheme,
    Optional<String> backendId,
    Instant started) {
  public static final Duration LIFETIME = Duration.ofDays(7);

  public Instant expiresAt() {
    return started.plus(LIFETIME);
  }
}
