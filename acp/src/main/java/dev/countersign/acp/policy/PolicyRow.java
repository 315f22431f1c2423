package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Identity;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.UUID;
import org.hibernate.annotations.Formula;
import org.jspecify.annotations.Nullable;

/** A stored policy. */
@Entity
@Table(name = "policies")
public class PolicyRow extends PanacheEntityBase {
  @Id String id;
  @Nullable UUID ownerId;
  @Nullable String name;
  long revision;
  String document;

  @Formula("(select u.name from users u where u.id = owner_id)")
  @Nullable String ownerName;

  static PolicyRow ownedBy(Identity owner) {
    PolicyRow row = new PolicyRow();
    row.id = PolicyUris.newId();
    row.ownerId = owner.id();
    row.ownerName = owner.name();
    return row;
  }

  void revise(Draft draft) {
    name = draft.name().orElse(null);
    document = draft.document();
    revision++;
  }

  PolicyHead head() {
    return new PolicyHead(id, ownerId, ownerName, name, revision);
  }
}
