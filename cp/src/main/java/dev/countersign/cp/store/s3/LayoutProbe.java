package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.sidecar.Backend.Item;
import dev.countersign.service.limit.Contexts;
import dev.countersign.service.outbound.ExpiringValue;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Learns which keys a store can hold, by writing a few of one byte and listing them. */
final class LayoutProbe {
  private static final Duration KEPT = Duration.ofDays(1);
  private static final Duration KEPT_IN_DOUBT = Duration.ofMinutes(1);

  /**
   * @param isFlat whether {@code f} and {@code f/g} are both listed
   * @param keepsFolderContent whether a key that ends in a slash keeps its bytes
   */
  record Layout(boolean isFlat, boolean keepsFolderContent) {}

  private static final Layout WORST = new Layout(false, false);

  private final S3Link s3;
  private final S3Deletes deletes;
  private volatile ExpiringValue.Timed<Layout> known =
      new ExpiringValue.Timed<>(WORST, Instant.EPOCH);
  private @Nullable CompletableFuture<Layout> running;

  LayoutProbe(S3Link s3, S3Deletes deletes) {
    this.s3 = s3;
    this.deletes = deletes;
  }

  /** The store's layout. If that is still to be learnt, it is learnt in this name's bucket. */
  Uni<Layout> near(Name name) {
    ExpiringValue.Timed<Layout> held = known;
    if (Instant.now().isBefore(held.until())) {
      return Uni.createFrom().item(held.value());
    }
    Name container = name.containerName();
    // SeaweedFS would make a missing bucket.
    return s3.send("HEAD", container, Map.of())
        .chain(
            reply ->
                reply.status() == 404
                    ? Uni.createFrom().failure(StoreError.NO_CONTAINER.problem())
                    : Contexts.following(() -> shared(container)));
  }

  private synchronized CompletableFuture<Layout> shared(Name container) {
    if (running == null || (running.isDone() && !Instant.now().isBefore(known.until()))) {
      running =
          probeUnlessRetained(container)
              .onFailure()
              .recoverWithItem(() -> timed(WORST, false))
              .invoke(learnt -> known = learnt)
              .map(ExpiringValue.Timed::value)
              .subscribeAsCompletionStage();
    }
    return running;
  }

  /** Under a default retention, the probes could never be removed. */
  private Uni<ExpiringValue.Timed<Layout>> probeUnlessRetained(Name container) {
    return s3.send("GET", container, Map.of("object-lock", ""))
        .map(reply -> S3Errors.parse(reply).flatMap(lock -> lock.first("Rule")).isPresent())
        .chain(retains -> retains ? Uni.createFrom().item(timed(WORST, false)) : probe(container));
  }

  private Uni<ExpiringValue.Timed<Layout>> probe(Name container) {
    String stem = ".countersign-layout-" + UUID.randomUUID();
    List<String> keys = List.of(stem, stem + "/g", stem + "-d/");
    Map<String, String> versions = new LinkedHashMap<>();
    Function<Set<String>, Layout> layoutOf =
        kept -> new Layout(kept.containsAll(keys.subList(0, 2)), kept.contains(keys.get(2)));
    return each(keys, key -> write(container.withObject(key), versions))
        .chain(() -> listedWhole(container, stem))
        .map(kept -> timed(layoutOf.apply(kept), versions.size() == keys.size()))
        .eventually(
            () ->
                each(
                    versions.keySet(),
                    key -> remove(container.withObject(key), versions.getOrDefault(key, ""))));
  }

  private Uni<?> write(Name name, Map<String, String> versions) {
    return s3.send("PUT", name, Map.of(), Part.inHand(Buffer.buffer("x"))::sentBy)
        .invoke(
            reply -> {
              if (reply.isSuccess()) {
                versions.put(name.object(), reply.header("x-amz-version-id"));
              }
            });
  }

  private Uni<Set<String>> listedWhole(Name container, String stem) {
    return new S3Pages(s3)
        .keys(container, stem, Map.of())
        .onItem()
        .transformToIterable(page -> page)
        .filter(item -> item.size() == 1)
        .map(Item::name)
        .collect()
        .with(Collectors.toSet());
  }

  /** Deleting the version leaves no marker in a bucket that keeps versions. */
  private Uni<?> remove(Name name, String version) {
    Uni<?> removed =
        version.isEmpty()
            ? deletes.delete(name)
            : s3.send("DELETE", name, Map.of("versionId", version))
                .chain(reply -> reply.isSuccess() ? deletes.tidyAbove(name) : deletes.delete(name));
    return removed.onFailure().recoverWithNull();
  }

  private static Uni<Void> each(Collection<String> keys, Function<String, Uni<?>> step) {
    return Multi.createFrom().iterable(keys).call(step).onItem().ignoreAsUni();
  }

  private static ExpiringValue.Timed<Layout> timed(Layout layout, boolean isSure) {
    return new ExpiringValue.Timed<>(layout, Instant.now().plus(isSure ? KEPT : KEPT_IN_DOUBT));
  }
}
