package dev.countersign.acp.policy;

import dev.countersign.acp.identity.Identity;
import dev.countersign.service.problem.Refusal.NotFound;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;

/** A policy as it once was saved. */
@Entity
@Table(name = "policy_revisions")
public class RevisionRow extends PanacheEntityBase {
  private static final int KEPT = 100;

  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  Long id;

  String policyId;
  long revision;
  String author;
  Instant savedAt;
  String document;

  /** A revision without its text. */
  @RegisterForReflection
  public record Head(long revision, String author, Instant savedAt) {}

  static Uni<?> add(PolicyRow policy, Identity author, Instant now) {
    RevisionRow row = new RevisionRow();
    row.policyId = policy.id;
    row.revision = policy.revision;
    row.author = author.name();
    row.savedAt = now;
    row.document = policy.document;
    return row.persist()
        .chain(() -> delete("policyId = ?1 and revision <= ?2", policy.id, policy.revision - KEPT));
  }

  static Uni<List<Head>> heads(String policyId) {
    return find("policyId = ?1 order by revision desc", policyId).project(Head.class).list();
  }

  static Uni<RevisionRow> numbered(String policyId, long revision) {
    return RevisionRow.<RevisionRow>find("policyId = ?1 and revision = ?2", policyId, revision)
        .firstResult()
        .onItem()
        .ifNull()
        .failWith(
            () -> new NotFound("the policy has no such revision; the last " + KEPT + " are kept"));
  }
}
