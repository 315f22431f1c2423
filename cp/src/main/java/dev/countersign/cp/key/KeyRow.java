package dev.countersign.cp.key;

import dev.countersign.cp.access.Narrowing;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * An access key as it is stored. Requests are decided by what is sealed; the other members serve to
 * list, count and end keys.
 *
 * @param policy that of a consumer's first token, and empty for an owner's key
 * @param tokenHashes empty for an owner's key
 */
record KeyRow(
    String id,
    KeySeals.Sealed sealed,
    String account,
    Optional<Long> cpUser,
    String policy,
    List<String> tokenHashes,
    String name,
    Narrowing only,
    Instant createdAt,
    Optional<Instant> expiresAt) {

  boolean isOwners() {
    return tokenHashes.isEmpty();
  }

  boolean isLiveAt(Instant now) {
    return expiresAt.map(now::isBefore).orElse(true);
  }
}
