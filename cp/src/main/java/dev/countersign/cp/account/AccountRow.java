package dev.countersign.cp.account;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.hibernate.annotations.DynamicUpdate;
import org.jspecify.annotations.Nullable;

/** Updates write only what changed, so that they never undo a concurrent count of usage. */
@Entity
@DynamicUpdate
@Table(name = "accounts")
class AccountRow extends PanacheEntityBase {
  @Id String name;
  @Nullable Long quotaBytes;
  long publicRequests;
  long publicBytesOut;

  AccountAnswer toAnswer() {
    return new AccountAnswer(
        name,
        quotaBytes,
        publicRequests == 0
            ? null
            : new AccountAnswer.PublicTraffic(publicRequests, publicBytesOut));
  }
}
