package dev.countersign.cp.account;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;

@Entity
@Table(name = "accounts")
class AccountRow extends PanacheEntityBase {
  @Id String name;
  @Nullable Long quotaBytes;

  ObjectNode toJson() {
    ObjectNode json = Json.object().put("name", name);
    return quotaBytes == null ? json : json.put("quota_bytes", quotaBytes);
  }
}
