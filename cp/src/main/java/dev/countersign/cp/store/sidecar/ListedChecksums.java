package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.service.problem.Failure;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** For one listing, looks up and notes the checksums that the backend tells only one by one. */
final class ListedChecksums {
  private static final int MAX_LOOKUPS = 1000;
  private static final int AT_ONCE = 16;

  private final Backend backend;
  private final SidecarRows sidecars;
  private final Name container;
  private int left = MAX_LOOKUPS;

  ListedChecksums(Backend backend, SidecarRows sidecars, Name container) {
    this.backend = backend;
    this.sidecars = sidecars;
    this.container = container;
  }

  Uni<Void> learn(List<Backend.Item> items) {
    return learn(items, listed -> backend.find(container.withObject(listed.name())));
  }

  Uni<Void> learn(
      List<Backend.Item> items, Function<Backend.Item, Uni<Optional<Backend.Item>>> finder) {
    if (!backend.findTellsMd5() || left == 0) {
      return Uni.createFrom().voidItem();
    }
    return sidecars
        .unnoted(container, items.stream().filter(item -> item.size() >= 0).toList())
        .onItem()
        .transformToMulti(unnoted -> Multi.createFrom().iterable(allowed(unnoted)))
        .onItem()
        .transformToUni(listed -> lookUp(listed, finder))
        .merge(AT_ONCE)
        .call(sidecars::announce)
        .onItem()
        .ignoreAsUni();
  }

  private List<Backend.Item> allowed(List<Backend.Item> items) {
    int count = Math.min(left, items.size());
    left -= count;
    return items.subList(0, count);
  }

  /** Null for an object that has changed or cannot be looked up. It is listed with no checksum. */
  private Uni<ObjectInfo> lookUp(
      Backend.Item listed, Function<Backend.Item, Uni<Optional<Backend.Item>>> finder) {
    Name name = container.withObject(listed.name());
    return Uni.createFrom()
        .deferred(() -> finder.apply(listed))
        .map(found -> found.filter(item -> item.version().equals(listed.version())))
        .map(found -> found.map(item -> object(name, item, listed.modified())).orElse(null))
        .onFailure(Failure.class)
        .recoverWithNull();
  }

  private static ObjectInfo object(Name name, Backend.Item item, Instant modified) {
    return new ObjectInfo(
            name,
            item.version(),
            item.size(),
            item.md5(),
            modified,
            item.attributes().orElseThrow())
        .asVersion(item.versionId(), item.protection());
  }
}
