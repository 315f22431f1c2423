package dev.countersign.acp.grant;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.UUID;

/** A user's consent that grants be sent to one origin of one CP. */
@Entity
@Table(name = "consents")
public class ConsentRow extends PanacheEntityBase {
  @Id UUID id;
  UUID userId;
  String origin;
  String cp;
  Instant givenAt;
}
