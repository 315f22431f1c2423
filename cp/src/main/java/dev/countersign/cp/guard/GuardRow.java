package dev.countersign.cp.guard;

import dev.countersign.protocol.Guard;
import dev.countersign.protocol.JsonInput;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

@Entity
@Table(name = "guards")
class GuardRow extends PanacheEntityBase {
  @Id String scope;
  String document;

  Guard toGuard() {
    return Guard.fromJson(JsonInput.parse(document));
  }
}
