package dev.countersign.cp.store.s3;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.sidecar.Backend.Item;
import dev.countersign.service.outbound.ExpiringValue;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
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
  private final S3Containers containers;
  private final S3Deletes deletes;
  private final InstantSource clock;
  private final ExpiringValue<Layout> layout;
  private volatile @Nullable Name bucketInUse;

  LayoutProbe(S3Link s3, S3Containers containers, S3Deletes deletes, InstantSource clock) {
    this.s3 = s3;
    this.containers = containers;
    this.deletes = deletes;
    this.clock = clock;
    this.layout = new ExpiringValue<>(clock, this::learn);
  }

  /** The store's layout. If that is still to be learnt, it is learnt in this name's bucket. */
  Uni<Layout> near(Name name) {
    return layout.ifFresh().map(Uni.createFrom()::item).orElseGet(() -> in(name.containerName()));
  }

  private Uni<Layout> in(Name container) {
    // SeaweedFS would make a missing bucket.
    return s3.send("HEAD", container, Map.of())
        .chain(
            reply -> {
              if (reply.status() == 404) {
                throw new NoSuchContainer();
              }
              bucketInUse = container;
              return layout.get();
            });
  }

  /** Under a default retention, the probes could never be removed. */
  private Uni<ExpiringValue.Timed<Layout>> learn() {
    Name container = requireNonNull(bucketInUse);
    return containers
        .hasDefaultRetention(container)
        .chain(retains -> retains ? Uni.createFrom().item(timed(WORST, false)) : probe(container))
        .onFailure()
        .recoverWithItem(() -> timed(WORST, false));
  }

  private Uni<ExpiringValue.Timed<Layout>> probe(Name container) {
    String stem = ".countersign-layout-" + UUID.randomUUID();
    List<String> keys = List.of(stem, stem + "/g", stem + "-d/");
    List<String> written = new ArrayList<>();
    Function<Set<String>, Layout> layoutOf =
        kept -> new Layout(kept.containsAll(keys.subList(0, 2)), kept.contains(keys.get(2)));
    return each(keys, key -> write(container.withObject(key), written))
        .chain(() -> listedWhole(container, stem))
        .map(kept -> timed(layoutOf.apply(kept), written.equals(keys)))
        .eventually(() -> each(written, key -> remove(container.withObject(key))));
  }

  private Uni<?> write(Name name, List<String> written) {
    return s3.send("PUT", name, Map.of(), PartBody.inHand(Buffer.buffer("x"))::sentBy)
        .invoke(
            reply -> {
              if (reply.isSuccess()) {
                written.add(name.object());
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

  private Uni<?> remove(Name name) {
    return deletes.erase(name).onFailure().recoverWithNull();
  }

  private static Uni<Void> each(Collection<String> keys, Function<String, Uni<?>> step) {
    return Multi.createFrom().iterable(keys).call(step).onItem().ignoreAsUni();
  }

  private ExpiringValue.Timed<Layout> timed(Layout layout, boolean isSure) {
    return new ExpiringValue.Timed<>(layout, clock.instant().plus(isSure ? KEPT : KEPT_IN_DOUBT));
  }
}
