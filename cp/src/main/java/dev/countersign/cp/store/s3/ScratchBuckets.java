package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry.OfVersion;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jboss.logging.Logger;

/**
 * Buckets for trying versions out, which clients never see, and which go with all their versions.
 */
record ScratchBuckets(S3Link s3, S3Containers containers, Name account, InstantSource clock) {
  private static final Logger LOG = Logger.getLogger(ScratchBuckets.class);
  private static final String PREFIX = Name.RESERVED_PREFIX + "versions-";
  private static final Pattern MADE_AT = Pattern.compile(PREFIX + "([0-9]{1,12})-[0-9a-f]{8}");
  private static final Duration ABANDONED_AFTER = Duration.ofHours(1);

  /**
   * Fails with {@link BackendRefused} if the key may not make the bucket, or not empty it again.
   */
  <T> Uni<T> use(boolean withObjectLock, Function<Name, Uni<T>> work) {
    String id =
        clock.instant().getEpochSecond() + "-" + UUID.randomUUID().toString().substring(0, 8);
    Name bucket = new Name(account.account(), PREFIX + id, "");
    return removeAbandoned()
        .chain(() -> containers.create(bucket, withObjectLock))
        .chain(() -> withRights(bucket, work).eventually(() -> remove(bucket)));
  }

  private <T> Uni<T> withRights(Name bucket, Function<Name, Uni<T>> work) {
    return Multi.createBy()
        .concatenating()
        .streams(
            s3.send("GET", bucket, Map.of("versions", "")).toMulti(),
            s3.send("DELETE", bucket.withObject("none"), VersionCalls.naming(Version.NULL_ID))
                .toMulti())
        .invoke(
            reply -> {
              if (reply.status() == 403) {
                throw new BackendRefused();
              }
            })
        .onItem()
        .ignoreAsUni()
        .chain(() -> work.apply(bucket));
  }

  /** Those of a process that died while it probed. */
  private Uni<?> removeAbandoned() {
    long cutoff = clock.instant().minus(ABANDONED_AFTER).getEpochSecond();
    return containers
        .all()
        .onFailure()
        .recoverWithItem(Map.of())
        .onItem()
        .transformToMulti(all -> Multi.createFrom().iterable(all.keySet()))
        .map(MADE_AT::matcher)
        .filter(Matcher::matches)
        .filter(name -> Long.parseLong(name.group(1)) < cutoff)
        .call(name -> remove(new Name(account.account(), name.group(), "")))
        .onItem()
        .ignoreAsUni();
  }

  private Uni<?> remove(Name bucket) {
    return new BucketVersioning(s3, clock)
        .of(bucket)
        .chain(setting -> eraseVersions(bucket, setting.objectLock()))
        .onFailure()
        .recoverWithUni(() -> eraseKeys(bucket))
        .chain(() -> s3.send("DELETE", bucket, Map.of()))
        .map(s3::succeeded)
        .onFailure()
        .invoke(() -> LOG.warnf("could not remove %s, which a probe made", bucket.path()))
        .onFailure()
        .recoverWithNull();
  }

  private Uni<Void> eraseVersions(Name bucket, boolean mayBeHeld) {
    return new VersionListing(s3)
        .all(bucket)
        .map(OfVersion.class::cast)
        .call(version -> erase(bucket.withObject(version.name()), version.versionId(), mayBeHeld))
        .onItem()
        .ignoreAsUni();
  }

  private Uni<?> erase(Name name, String versionId, boolean mayBeHeld) {
    Uni<?> released =
        mayBeHeld
            ? S3Versions.putLegalHold(s3, name, versionId, false)
            : Uni.createFrom().voidItem();
    return released
        .chain(() -> s3.send("DELETE", name, VersionCalls.naming(versionId)))
        .map(s3::succeeded);
  }

  /** For a store that knows no versions at all. */
  private Uni<Void> eraseKeys(Name bucket) {
    return new S3Pages(s3)
        .keys(bucket, "", Map.of())
        .onItem()
        .transformToIterable(page -> page)
        .call(item -> s3.send("DELETE", bucket.withObject(item.name()), Map.of()))
        .onItem()
        .ignoreAsUni();
  }
}
