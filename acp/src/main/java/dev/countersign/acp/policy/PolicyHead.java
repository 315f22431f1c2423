package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Role;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A policy without its text, which may be large. It has no owner once that user is deleted. */
@RegisterForReflection
public record PolicyHead(
    String id,
    @Nullable UUID ownerId,
    @Nullable String ownerName,
    @Nullable String name,
    long revision) {

  static Uni<Optional<PolicyHead>> find(String id) {
    return PolicyRow.find("id", id)
        .project(PolicyHead.class)
        .firstResult()
        .map(Optional::ofNullable);
  }

  boolean isVisibleTo(Identity user) {
    return user.has(Role.ADMIN) || user.id().equals(ownerId);
  }

  String etag() {
    return "\"" + revision + "\"";
  }
}
