package dev.countersign.cp.account;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import io.smallrye.mutiny.Uni;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.hibernate.annotations.DynamicUpdate;

/** Updates write only what changed, so that they never undo a concurrent count of usage. */
@Entity
@DynamicUpdate
@Table(name = "cp_users")
class CpUserRow extends PanacheEntityBase {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  Long id;

  String account;
  String name;
  String keyHash;

  /** Counts changes of the key. A session is valid only while this has its value at sign-in. */
  int keyVersion;

  boolean owner;
  long requests;
  long bytesIn;
  long bytesOut;

  static Uni<CpUserRow> named(String account, String name) {
    return find("account = ?1 and name = ?2", account, name).firstResult();
  }

  CpUser toUser() {
    return new CpUser(id, account, owner);
  }

  CpUserAnswer toAnswer() {
    return new CpUserAnswer(name, owner, requests, bytesIn, bytesOut);
  }
}
