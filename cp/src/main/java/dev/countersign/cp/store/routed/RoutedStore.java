package dev.countersign.cp.store.routed;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Naming;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Local;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Relocation;
import dev.countersign.cp.store.ScrubReport;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoStore;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.names.NameCheckedStore;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Provider;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Sends each account to its own backend, and all others to the local store. */
@Startup
@Singleton
class RoutedStore implements Store, Naming {
  private final Map<String, NameCheckedStore> backends = new HashMap<>();
  private final Optional<Store> local;

  RoutedStore(CpSettings settings, @Local Provider<Store> localStore, Backends factory) {
    local = settings.dataDir().map(folder -> localStore.get());
    settings.backends().forEach(backend -> backends.put(backend.account(), factory.open(backend)));
  }

  @Override
  public boolean isExact(String account) {
    NameCheckedStore backend = backends.get(account);
    return backend == null || backend.rules().isExact();
  }

  @Override
  public Uni<NameRules> rulesOf(String account) {
    NameCheckedStore backend = backends.get(account);
    return backend == null ? Uni.createFrom().item(NameRules.EXACT) : backend.rules().get();
  }

  /** One store that answers is enough: one tenant's outage must not take every replica away. */
  @Override
  public Uni<Void> check() {
    List<Uni<Void>> checks =
        Stream.concat(local.stream(), backends.values().stream()).map(Store::check).toList();
    return Uni.join().first(checks).withItem();
  }

  @Override
  public boolean keepsTotals(String account) {
    return of(account).keepsTotals(account);
  }

  @Override
  public boolean joinsParts(String account) {
    return of(account).joinsParts(account);
  }

  @Override
  public Optional<BackendUploads> backendUploads(String account) {
    return Optional.ofNullable(backends.get(account))
        .flatMap(backend -> backend.backendUploads(account));
  }

  @Override
  public Uni<AccountInfo> account(String account) {
    return of(account).account(account);
  }

  @Override
  public Uni<Map<String, String>> accountMetadata(String account) {
    return of(account).accountMetadata(account);
  }

  @Override
  public Uni<Void> updateAccount(String account, UnaryOperator<Map<String, String>> change) {
    return of(account).updateAccount(account, change);
  }

  @Override
  public Uni<List<Entry>> listContainers(String account, ListingQuery query) {
    return of(account).listContainers(account, query);
  }

  @Override
  public Uni<Optional<ContainerInfo>> container(Name container) {
    return of(container).container(container);
  }

  @Override
  public Uni<Totals> totals(Name container) {
    return of(container).totals(container);
  }

  @Override
  public Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return of(container).putContainer(container, change);
  }

  @Override
  public Uni<Void> updateContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return of(container).updateContainer(container, change);
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return of(container).deleteContainer(container);
  }

  @Override
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    return of(container).listObjects(container, query);
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return of(name).object(name);
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return of(object.name()).read(object, ranges);
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    return of(name)
        .put(
            name,
            upload.withSource(
                upload.source().filter(source -> source.name().account().equals(name.account()))));
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return of(object.name()).update(object, attributes);
  }

  @Override
  public Uni<ObjectInfo> move(
      ObjectInfo source, Name destination, Attributes attributes, Precondition precondition) {
    return of(source.name()).equals(of(destination))
        ? of(destination).move(source, destination, attributes, precondition)
        : Relocation.byCopy(this, source, this, destination, attributes, precondition);
  }

  @Override
  public VersionStore versions() {
    return new RoutedVersions(this::of);
  }

  @Override
  public Uni<Void> tag(ObjectInfo object, Map<String, String> tags) {
    return of(object.name()).tag(object, tags);
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return of(name).delete(name);
  }

  @Override
  public Uni<Deletion> deleteIfUnchanged(ObjectInfo object) {
    return of(object.name()).deleteIfUnchanged(object);
  }

  @Override
  public Uni<ScrubReport> scrub(String marker) {
    return local.map(store -> store.scrub(marker)).orElseGet(() -> Store.super.scrub(marker));
  }

  private Store of(Name name) {
    return of(name.account());
  }

  private Store of(String account) {
    Store backend = backends.get(account);
    return backend != null ? backend : local.orElseThrow(NoStore::new);
  }
}
