package dev.countersign.acp.authn.local;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A revocable key for scripts. Only its hash is kept. */
@Entity
@Table(name = "api_keys")
public class ApiKeyRow extends PanacheEntityBase {
  @Id UUID id;
  UUID userId;
  String name;
  String hash;
  Instant createdAt;
  @Nullable Instant expiresAt;

  ApiKeyAnswer toAnswer() {
    return new ApiKeyAnswer(id, name, createdAt, expiresAt, null);
  }
}
