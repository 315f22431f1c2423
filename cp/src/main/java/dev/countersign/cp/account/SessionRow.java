package dev.countersign.cp.account;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;

@Entity
@Table(name = "sessions")
class SessionRow extends PanacheEntityBase {
  @Id String hash;
  long userId;
  int keyVersion;
  Instant expiresAt;
}
