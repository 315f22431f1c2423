package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionEntry.OfVersion;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.Versioning.Status;
import dev.countersign.service.outbound.ExpiringValue;
import dev.countersign.service.outbound.ExpiringValue.Timed;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Learns whether a store keeps what versioning and object lock promise. Stores accept both settings
 * without doing so, and neither can be taken back, so they are tried in a bucket of their own.
 */
final class VersionProbe {
  private static final Duration KEPT = Duration.ofDays(1);
  private static final Duration KEPT_IN_DOUBT = Duration.ofMinutes(1);

  private static final String REPLACED = "k";
  private static final String DELETED = "d/1";
  private static final String FOLDER = "f/";

  /** Sorts before {@link #DELETED}, but after it in a store that walks a tree. */
  private static final String BESIDE_FOLDER = "d.txt";

  /** What the store must list in the end. A star marks a key's latest version. */
  private static final List<String> HISTORY = List.of("d.txt*", "d/1*", "d/1", "f/*", "k*", "k");

  /**
   * @param flaw completes "this account's store ..."
   * @param untried why nothing could be learnt
   * @param versionsFolders whether a key that ends in a slash has versions
   * @param hidesDeletedFolders whether a folder leaves listings once all in it has been deleted
   */
  record Findings(
      Optional<String> flaw,
      Optional<Throwable> untried,
      boolean versionsFolders,
      boolean hidesDeletedFolders) {
    static Findings sound(boolean versionsFolders, boolean hidesDeletedFolders) {
      return new Findings(Optional.empty(), Optional.empty(), versionsFolders, hidesDeletedFolders);
    }

    static Findings flawed(String flaw) {
      return new Findings(Optional.of(flaw), Optional.empty(), false, false);
    }

    static Findings none(Throwable cause) {
      return new Findings(Optional.empty(), Optional.of(cause), false, false);
    }

    boolean isSound() {
      return flaw.isEmpty() && untried.isEmpty();
    }

    String describe(String feature) {
      return feature
          + flaw.map(found -> " is refused, because the store " + found)
              .orElse(isSound() ? " works" : " could not be tried in a bucket of its own");
    }
  }

  private final S3Link s3;
  private final BucketVersioning versioning;
  private final ScratchBuckets scratch;
  private final InstantSource clock;
  private final ExpiringValue<Findings> ofVersions;
  private final ExpiringValue<Findings> ofObjectLock;

  VersionProbe(
      S3Link s3, BucketVersioning versioning, ScratchBuckets scratch, InstantSource clock) {
    this.s3 = s3;
    this.versioning = versioning;
    this.scratch = scratch;
    this.clock = clock;
    this.ofVersions = new ExpiringValue<>(clock, () -> run(false, this::tryVersions));
    this.ofObjectLock = new ExpiringValue<>(clock, () -> run(true, this::tryObjectLock));
  }

  Uni<Findings> versions() {
    return ofVersions.get();
  }

  Uni<Findings> objectLock() {
    return ofObjectLock.get();
  }

  private Uni<Timed<Findings>> run(boolean withObjectLock, Function<Name, Uni<Findings>> trial) {
    return scratch
        .use(withObjectLock, trial)
        .map(findings -> new Timed<>(findings, clock.instant().plus(KEPT)))
        .onFailure()
        .recoverWithItem(
            cause -> new Timed<>(Findings.none(cause), clock.instant().plus(KEPT_IN_DOUBT)));
  }

  private Uni<Findings> tryVersions(Name bucket) {
    Uni<Boolean> isEnabled =
        write(bucket, REPLACED, "old")
            .chain(() -> versioning.setStatus(bucket, Status.ENABLED))
            .invoke(this::failIfInDoubt)
            .chain(() -> versioning.status(bucket))
            .map(status -> status == Status.ENABLED);
    return require(isEnabled, "has no versioning", () -> tryReplacing(bucket));
  }

  private Uni<Findings> tryReplacing(Name bucket) {
    Uni<Boolean> keepsOld =
        write(bucket, REPLACED, "newer")
            .chain(() -> head(bucket.withObject(REPLACED), Version.NULL_ID))
            .map(old -> old.isSuccess() && old.number("Content-Length") == "old".length());
    return require(
        keepsOld, "does not keep a replaced object under its version id", () -> tryListing(bucket));
  }

  private Uni<Findings> tryListing(Name bucket) {
    Uni<Boolean> listsAll =
        write(bucket, BESIDE_FOLDER, "x")
            .chain(() -> write(bucket, FOLDER, ""))
            .chain(() -> write(bucket, DELETED, "x"))
            .chain(() -> s3.send("DELETE", bucket.withObject(DELETED), Map.of()))
            .map(s3::succeeded)
            .chain(() -> listedOneByOne(bucket))
            .map(HISTORY::equals);
    return require(
        listsAll,
        "leaves versions out of its listings, or mixes them up",
        () -> tryFolders(bucket));
  }

  private Uni<List<String>> listedOneByOne(Name bucket) {
    Multi<VersionEntry> listed = new VersionListing(s3).fetch(bucket, VersionQuery.ofPrefix("", 1));
    return listed
        .select()
        .first(HISTORY.size() + 1)
        .map(entry -> entry.name() + (entry instanceof OfVersion one && one.latest() ? "*" : ""))
        .collect()
        .asList();
  }

  private Uni<Findings> tryFolders(Name bucket) {
    Uni<Boolean> versionsFolders =
        s3.send("HEAD", bucket.withObject(FOLDER), Map.of())
            .map(head -> !VersionCalls.idIn(s3.succeeded(head)).equals(Version.NULL_ID));
    Uni<Boolean> hidesDeletedFolders =
        new S3Pages(s3)
            .keys(bucket, "d", Map.of("delimiter", "/"))
            .toUni()
            .map(page -> page.stream().noneMatch(item -> item.name().equals("d/")));
    return Uni.combine().all().unis(versionsFolders, hidesDeletedFolders).with(Findings::sound);
  }

  private Uni<Findings> tryObjectLock(Name bucket) {
    return require(
        s3.send("GET", bucket, Map.of("object-lock", ""))
            .invoke(this::failIfInDoubt)
            .chain(() -> versioning.of(bucket))
            .map(setting -> setting.objectLock()),
        "has no object lock",
        () ->
            require(
                write(bucket, REPLACED, "x")
                    .chain(put -> survivesRemoval(bucket.withObject(REPLACED), put)),
                "accepts object lock but does not enforce it",
                () -> Uni.createFrom().item(Findings.sound(false, false))));
  }

  /** Unlike a retention, a legal hold can be lifted, so that the bucket can go. */
  private Uni<Boolean> survivesRemoval(Name name, Reply put) {
    String id = VersionCalls.idIn(put);
    return S3Versions.putLegalHold(s3, name, id, true)
        .invoke(this::failIfInDoubt)
        .chain(() -> s3.send("DELETE", name, VersionCalls.naming(id)))
        .chain(() -> head(name, id))
        .map(Reply::isSuccess);
  }

  private static Uni<Findings> require(
      Uni<Boolean> promise, String flaw, Supplier<Uni<Findings>> further) {
    return promise.chain(
        isKept -> isKept ? further.get() : Uni.createFrom().item(Findings.flawed(flaw)));
  }

  private Uni<Reply> write(Name bucket, String key, String content) {
    return s3.send(
            "PUT",
            bucket.withObject(key),
            Map.of(),
            PartBody.inHand(Buffer.buffer(content))::sentBy)
        .map(s3::succeeded);
  }

  private Uni<Reply> head(Name name, String versionId) {
    return s3.send("HEAD", name, VersionCalls.naming(versionId)).invoke(this::failIfInDoubt);
  }

  /** A missing right or a passing fault says nothing about what the store can do. */
  private void failIfInDoubt(Reply reply) {
    if (reply.status() == 403 || (reply.status() >= 500 && reply.status() != 501)) {
      s3.succeeded(reply);
    }
  }
}
