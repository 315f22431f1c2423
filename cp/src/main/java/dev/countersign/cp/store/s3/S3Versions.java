package dev.countersign.cp.store.s3;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.StoreFailure.Unsupported;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import dev.countersign.cp.store.Version.DeleteMarker;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.store.sidecar.BackendVersions;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The versions that an S3 store keeps, and its object lock. */
record S3Versions(
    S3Link s3,
    S3Reads reads,
    BucketVersioning buckets,
    VersionProbe probe,
    VersioningChanges changes)
    implements BackendVersions {
  @Override
  public Uni<String> describe() {
    return probe
        .versions()
        .chain(
            versions ->
                versions.isSound()
                    ? probe
                        .objectLock()
                        .map(lock -> "versioning works, and " + lock.describe("object lock"))
                    : Uni.createFrom().item(versions.describe("versioning")));
  }

  @Override
  public Uni<Versioning> versioning(Name container) {
    return buckets.of(container);
  }

  @Override
  public Uni<Void> configure(Name container, Versioning former, Versioning wanted) {
    return changes.apply(container, former, wanted);
  }

  /** Versioning may have been turned on at the store, whose listing must then be doubted too. */
  @Override
  public Uni<List<VersionEntry>> list(Name container, VersionQuery query) {
    return probe
        .versions()
        .invoke(
            findings -> {
              if (findings.flaw().isPresent()) {
                throw new Unsupported(
                    "versions are not listed, because this account's store "
                        + findings.flaw().get());
              }
            })
        .chain(() -> new VersionListing(s3).page(container, query))
        .onFailure(BackendRefused.class)
        .transform(refusal -> lacking("s3:ListBucketVersions"));
  }

  @Override
  public Uni<Optional<Multi<VersionEntry>>> history(Name container) {
    return buckets
        .hasHistory(container)
        .map(has -> has ? Optional.of(new VersionListing(s3).all(container)) : Optional.empty());
  }

  @Override
  public Uni<Lookup> find(Name name, String versionId) {
    if (!VersionCalls.isWellFormed(versionId)) {
      return Uni.createFrom().item(Lookup.NOTHING);
    }
    return reads
        .head(name, VersionCalls.naming(versionId))
        .map(
            head -> {
              if (head.status() == 403) {
                throw lacking("s3:GetObjectVersion");
              }
              // A store without versions ignores the id, and answers for the current object.
              boolean isOther = head.isSuccess() && !VersionCalls.idIn(head).equals(versionId);
              return isOther || head.status() == 400 ? Lookup.NOTHING : lookup(name, head);
            });
  }

  @Override
  public Uni<Lookup> latest(Name name) {
    return reads.head(name, Map.of()).map(head -> lookup(name, head));
  }

  @Override
  public Uni<Void> remove(Name name, String versionId, boolean bypassGovernance) {
    return s3.send(
            "DELETE",
            name,
            VersionCalls.naming(versionId),
            call -> call.with(bypassing(bypassGovernance)))
        .invoke(reply -> requireDone(reply, "s3:DeleteObjectVersion", bypassGovernance))
        .replaceWithVoid();
  }

  @Override
  public Uni<Void> setRetention(
      Name name, String versionId, Optional<Retention> retention, boolean bypassGovernance) {
    ObjectNode members = Json.object();
    retention.ifPresent(
        wanted ->
            members
                .put("Mode", wanted.mode().name())
                .put("RetainUntilDate", ProtectionHeaders.until(wanted)));
    return s3.putSetting(
            name,
            Map.of("retention", "", "versionId", versionId),
            bypassing(bypassGovernance),
            "Retention",
            members)
        .invoke(reply -> requireDone(reply, "s3:PutObjectRetention", bypassGovernance))
        .replaceWithVoid();
  }

  @Override
  public Uni<Void> setLegalHold(Name name, String versionId, boolean held) {
    return putLegalHold(s3, name, versionId, held)
        .invoke(reply -> requireRight(s3, reply, "s3:PutObjectLegalHold"))
        .replaceWithVoid();
  }

  /** Only for a bucket with object lock: a store that has none may take this for an upload. */
  static Uni<Reply> putLegalHold(S3Link s3, Name name, String versionId, boolean held) {
    return s3.putSetting(
        name,
        Map.of("legal-hold", "", "versionId", versionId),
        Map.of(),
        "LegalHold",
        Json.object().put("Status", held ? "ON" : "OFF"));
  }

  static void requireRight(S3Link s3, Reply reply, String right) {
    if (S3Replies.code(reply).equals("AccessDenied")) {
      throw lacking(right);
    }
    s3.succeeded(reply);
  }

  /** The store may know of a lock that the CP's key cannot read, or that was set a moment ago. */
  private void requireDone(Reply reply, String right, boolean bypassGovernance) {
    if (S3Replies.member(reply, "Message").matches("(?is).*(WORM protected|object lock).*")) {
      throw new VersionLocked();
    }
    requireRight(s3, reply, bypassGovernance ? right + " or s3:BypassGovernanceRetention" : right);
  }

  private Lookup lookup(Name name, Reply head) {
    if (!S3Deletes.isMarker(head)) {
      return new Lookup(reads.item(name, head), Optional.empty());
    }
    DeleteMarker marker =
        new DeleteMarker(
            name, VersionCalls.idIn(head), RemoteStores.date(head.header("Last-Modified")));
    return new Lookup(Optional.empty(), Optional.of(marker));
  }

  private static Map<String, String> bypassing(boolean governance) {
    return governance ? ProtectionHeaders.BYPASS : Map.of();
  }

  private static Unsupported lacking(String right) {
    return new Unsupported("the CP's key at this account's store lacks the right " + right);
  }
}
