package dev.countersign.cp.store.names;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreDecorator;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.service.problem.Failure;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Stands before a backend, so that two names that guards tell apart never reach one object. Callers
 * get each object back under the name that they asked for.
 */
public final class NameCheckedStore extends StoreDecorator {
  private final RuleSource rules;
  private final Spellings spellings;
  private final CheckedListings listings;

  /** {@code containersAreExact} is for S3, where a bucket's name has only one spelling. */
  public NameCheckedStore(Store store, RuleSource rules, boolean containersAreExact) {
    super(store);
    this.rules = rules;
    this.spellings = new Spellings(store, containersAreExact);
    this.listings = new CheckedListings(store, spellings);
  }

  public RuleSource rules() {
    return rules;
  }

  @Override
  public Optional<BackendUploads> backendUploads(String account) {
    return store
        .backendUploads(account)
        .map(uploads -> new NameCheckedUploads(uploads, this::target));
  }

  @Override
  public Uni<Optional<ContainerInfo>> container(Name container) {
    return held(container)
        .chain(held -> held.map(store::container).orElseGet(NameCheckedStore::absent));
  }

  @Override
  public Uni<Totals> totals(Name container) {
    return held(container, NoSuchContainer::new).chain(store::totals);
  }

  @Override
  public Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return target(container).chain(target -> store.putContainer(target, change));
  }

  @Override
  public Uni<Void> updateContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return held(container, NoSuchContainer::new).chain(held -> store.updateContainer(held, change));
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return held(container, NoSuchContainer::new)
        .chain(store::deleteContainer)
        .eventually(spellings::forgetAll);
  }

  @Override
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    return rules.get().chain(known -> listings.list(known, container, query));
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return held(name)
        .chain(held -> held.map(store::object).orElseGet(NameCheckedStore::absent))
        .map(found -> found.map(object -> object.withName(name)));
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return held(object).onItem().transformToMulti(held -> store.read(held, ranges));
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    Uni<Upload> respelt =
        upload
            .source()
            .map(source -> held(source).map(held -> upload.withSource(Optional.of(held))))
            .orElseGet(() -> Uni.createFrom().item(upload));
    return target(name)
        .chain(target -> respelt.chain(checked -> store.put(target, checked)))
        .map(object -> object.withName(name));
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return held(object).chain(held -> store.update(held, attributes));
  }

  @Override
  public Uni<ObjectInfo> move(
      ObjectInfo source, Name destination, Attributes attributes, Precondition precondition) {
    return target(destination)
        .chain(
            target ->
                held(source).chain(held -> store.move(held, target, attributes, precondition)))
        .eventually(spellings::forgetAll)
        .map(object -> object.withName(destination));
  }

  @Override
  public VersionStore versions() {
    return new NameCheckedVersions(store.versions(), this, rules);
  }

  @Override
  public Uni<Void> tag(ObjectInfo object, Map<String, String> tags) {
    return held(object).chain(held -> store.tag(held, tags));
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return held(name)
        .chain(
            held ->
                held.map(store::delete).orElseGet(() -> Uni.createFrom().item(Deletion.NOTHING)))
        .eventually(spellings::forgetAll);
  }

  @Override
  public Uni<Deletion> deleteIfUnchanged(ObjectInfo object) {
    return held(object.name())
        .chain(
            held ->
                held.map(name -> store.deleteIfUnchanged(object.withName(name)))
                    .orElseGet(() -> Uni.createFrom().item(Deletion.NOTHING)))
        .eventually(spellings::forgetAll);
  }

  /** The name as the store spells it, or empty if the store is seen not to have it. */
  private Uni<Optional<Name>> held(Name name) {
    return rules
        .get()
        .invoke(known -> NameChecks.forReading(known, name))
        .chain(known -> spellings.forReading(known, name));
  }

  private Uni<Name> held(Name name, Supplier<Failure> ifMissing) {
    return held(name).map(held -> held.orElseThrow(ifMissing));
  }

  private Uni<ObjectInfo> held(ObjectInfo object) {
    return held(object.name(), ObjectChanged::new).map(held -> object.withName(held));
  }

  private Uni<Name> target(Name name) {
    return rules
        .get()
        .invoke(known -> NameChecks.forWriting(known, name))
        .chain(known -> spellings.forWriting(known, name));
  }

  private static <T> Uni<Optional<T>> absent() {
    return Uni.createFrom().item(Optional.empty());
  }
}
