package dev.countersign.cp.account;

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

  AccountAnswer toAnswer() {
    return new AccountAnswer(name, quotaBytes);
  }
}
