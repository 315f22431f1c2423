package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.StoreFailure.Unsupported;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.store.s3.VersionProbe.Findings;
import dev.countersign.protocol.Text;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/** Changes a bucket's versioning and object lock: tries them first, and reads them back after. */
record VersioningChanges(
    S3Link s3, BucketVersioning versioning, VersionProbe probe, S3Containers containers) {
  Uni<Void> apply(Name container, Versioning former, Versioning wanted) {
    if (wanted.equals(former)) {
      return Uni.createFrom().voidItem();
    }
    return refuseIfUnproven(former, wanted)
        .chain(() -> changeStatus(container, former, wanted))
        .chain(() -> changeObjectLock(container, former, wanted))
        .chain(() -> versioning.of(container))
        .invoke(
            kept -> {
              if (!kept.equals(wanted)) {
                throw new Unsupported(
                    "this account's store accepted the setting, but does not report it back");
              }
            })
        .replaceWithVoid();
  }

  /** Suspending promises nothing new, and so needs no proof. */
  private Uni<?> refuseIfUnproven(Versioning former, Versioning wanted) {
    boolean startsVersions = !former.hasHistory() || (wanted.isEnabled() && !former.isEnabled());
    boolean startsLock = wanted.objectLock() && !former.objectLock();
    Uni<?> versions =
        startsVersions || startsLock
            ? probe.versions().invoke(findings -> requireSound(findings, "versioning"))
            : Uni.createFrom().voidItem();
    return startsLock
        ? versions
            .chain(probe::objectLock)
            .invoke(findings -> requireSound(findings, "object lock"))
        : versions;
  }

  private static void requireSound(Findings findings, String feature) {
    if (findings.flaw().isPresent()) {
      throw new Unsupported(
          "%s is refused, because this account's store %s"
              .formatted(feature, findings.flaw().get()));
    }
    if (findings.untried().isEmpty()) {
      return;
    }
    Throwable cause = findings.untried().get();
    throw cause instanceof BackendRefused
        ? new Unsupported(
            "the CP's key at this account's store lacks the rights to try %s in a bucket of its own; grant them, or turn it on at the store itself"
                .formatted(feature))
        : new Unavailable(
                "%s could not be tried at this account's store; try again in a minute"
                    .formatted(feature))
            .withParticulars(cause);
  }

  private Uni<?> changeStatus(Name container, Versioning former, Versioning wanted) {
    return former.status() == wanted.status()
        ? Uni.createFrom().voidItem()
        : versioning
            .setStatus(container, wanted.status())
            .invoke(reply -> requireAccepted(reply, "s3:PutBucketVersioning"));
  }

  private Uni<?> changeObjectLock(Name container, Versioning former, Versioning wanted) {
    if (!wanted.objectLock()) {
      return Uni.createFrom().voidItem();
    }
    Supplier<Uni<Reply>> lock =
        () -> versioning.setObjectLock(container, wanted.defaultRetention());
    return lock.get()
        .chain(
            reply ->
                comesTooLate(reply) && !former.hasHistory() && containers.wasJustMade(container)
                    ? containers.remakeWithObjectLock(container).chain(lock::get)
                    : Uni.createFrom().item(reply))
        .invoke(
            reply -> {
              if (comesTooLate(reply)) {
                throw new Unsupported(
                    "this account's store takes object lock only when a container is made");
              }
              requireAccepted(reply, "s3:PutBucketObjectLockConfiguration");
            });
  }

  /** MinIO takes object lock only with the request that makes a bucket. */
  private static boolean comesTooLate(Reply reply) {
    return S3Replies.code(reply).equals("InvalidBucketState");
  }

  private void requireAccepted(Reply reply, String right) {
    if (reply.status() == 400 || reply.status() == 409 || reply.status() == 501) {
      throw new Unsupported(
          "this account's store refuses the setting: " + Text.abridged(S3Replies.code(reply)));
    }
    S3Versions.requireRight(s3, reply, right);
  }
}
