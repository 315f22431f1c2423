package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.problem.Fault.UpstreamError;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Lists, makes and deletes buckets. */
final class S3Containers {
  private static final Duration JUST_MADE = Duration.ofMinutes(1);

  private final Map<Name, Instant> madeAt = new ConcurrentHashMap<>();
  private final BackendSettings settings;
  private final S3Link s3;
  private final BucketVersioning versioning;
  private final InstantSource clock;

  S3Containers(
      BackendSettings settings, S3Link s3, BucketVersioning versioning, InstantSource clock) {
    this.settings = settings;
    this.s3 = s3;
    this.versioning = versioning;
    this.clock = clock;
  }

  /** Succeeds if the store knows the access key, even one that may not list the buckets. */
  Uni<Void> check() {
    if (!named().isEmpty()) {
      return all().replaceWithVoid();
    }
    return s3.send("GET", account(), Map.of())
        .invoke(
            reply -> {
              if (!S3Replies.code(reply).equals("AccessDenied")) {
                s3.result(reply, "ListAllMyBucketsResult");
              }
            })
        .replaceWithVoid();
  }

  /** The containers, each with the time when it was made, if the store tells it. */
  Uni<Map<String, Instant>> all() {
    if (named().isEmpty()) {
      return new S3Pages(s3)
          .buckets(account())
          .onFailure(BackendRefused.class)
          .transform(
              refusal ->
                  new UpstreamError(
                      "the store's key may not list buckets; the operator can name them in %s_BUCKETS"
                          .formatted(settings.link().name())));
    }
    return Multi.createFrom()
        .iterable(named())
        .select()
        .when(container -> exists(new Name(settings.account(), container, "")))
        .collect()
        .asMap(container -> container, container -> Instant.EPOCH);
  }

  Uni<Boolean> exists(Name container) {
    return s3.send("HEAD", container, Map.of())
        .map(reply -> reply.status() != 404 && s3.succeeded(reply).isSuccess());
  }

  /** A key that may not read the bucket's object lock is told of none. */
  Uni<Boolean> hasDefaultRetention(Name container) {
    return s3.send("GET", container, Map.of("object-lock", ""))
        .map(reply -> S3Replies.parse(reply).flatMap(lock -> lock.first("Rule")).isPresent());
  }

  /** Says whether it is new. In one region, making a bucket again would reset its ACL. */
  Uni<Boolean> make(Name container) {
    return exists(container)
        .chain(
            exists ->
                exists
                    ? Uni.createFrom().item(false)
                    : create(container, false).invoke(isNew -> noteMade(container, isNew)));
  }

  /** Whether this process has only now made the bucket, so that nobody has yet configured it. */
  boolean wasJustMade(Name container) {
    return madeAt.getOrDefault(container, Instant.EPOCH).isAfter(clock.instant().minus(JUST_MADE));
  }

  /** Fails, and changes nothing, if anything has been stored in it. */
  Uni<?> remakeWithObjectLock(Name container) {
    return delete(container).chain(() -> create(container, true));
  }

  /** SeaweedFS would delete a bucket with all that it holds. */
  Uni<Void> delete(Name container) {
    return new S3Pages(s3)
        .firstKey(container, "", "")
        .chain(key -> key.isPresent() ? Uni.createFrom().item(true) : holdsVersions(container))
        .chain(
            holdsAny ->
                holdsAny
                    ? Uni.createFrom().failure(new ContainerNotEmpty())
                    : s3.send("DELETE", container, Map.of()))
        .map(s3::succeeded)
        .invoke(() -> versioning.forget(container))
        .replaceWithVoid();
  }

  Uni<Boolean> create(Name container, boolean withObjectLock) {
    Map<String, String> headers =
        withObjectLock ? Map.of("x-amz-bucket-object-lock-enabled", "true") : Map.of();
    String region = settings.option("REGION");
    Payload place =
        region.equals("us-east-1")
            ? Payload.NONE
            : Payload.of(
                Xml.document(
                    "CreateBucketConfiguration",
                    xml -> Xml.members(xml, Json.object().put("LocationConstraint", region))));
    return s3.send("PUT", container, Map.of(), call -> call.with(headers).sending(place))
        .map(
            reply ->
                !S3Replies.code(reply).equals("BucketAlreadyOwnedByYou")
                    && s3.succeeded(reply).isSuccess());
  }

  /** Where the key may not list versions, the store is left to decide. */
  private Uni<Boolean> holdsVersions(Name container) {
    return versioning
        .status(container)
        .chain(
            status ->
                status == Versioning.Status.OFF
                    ? Uni.createFrom().item(false)
                    : new VersionListing(s3).holdsAny(container, ""))
        .onFailure(BackendRefused.class)
        .recoverWithItem(false);
  }

  private void noteMade(Name container, boolean isNew) {
    madeAt.keySet().removeIf(earlier -> !wasJustMade(earlier));
    if (isNew) {
      madeAt.put(container, clock.instant());
    }
  }

  private List<String> named() {
    return Stream.of(settings.option("BUCKETS").split(","))
        .flatMap(bucket -> Buckets.containerOf(bucket).stream())
        .toList();
  }

  private Name account() {
    return Name.ofAccount(settings.account());
  }
}
