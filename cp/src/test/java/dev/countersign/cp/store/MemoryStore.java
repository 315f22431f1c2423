package dev.countersign.cp.store;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.testing.Calls;
import dev.countersign.service.problem.Failure;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The plainest store that keeps the {@link StoreContract}. It serves one thread. */
public class MemoryStore implements Store {
  private final Map<String, Map<String, String>> accounts = new HashMap<>();
  private final Map<Name, ContainerInfo> containers = new HashMap<>();
  private final Map<String, Buffer> bytesByHandle = new HashMap<>();
  private final MemoryVersions versions;
  private final InstantSource clock;

  public MemoryStore(InstantSource clock) {
    this.clock = clock;
    this.versions = new MemoryVersions(clock, this::keyOf, containers::containsKey);
  }

  /** Every object that has not expired, in any account. */
  public Stream<ObjectInfo> objects() {
    return versions.currentObjects();
  }

  @Override
  public Uni<Void> check() {
    return Uni.createFrom().voidItem();
  }

  @Override
  public Uni<AccountInfo> account(String account) {
    return Uni.createFrom()
        .item(
            () ->
                new AccountInfo(
                    containersOf(account).count(),
                    totalsOf(name -> name.account().equals(account)),
                    accounts.getOrDefault(account, Map.of())));
  }

  @Override
  public Uni<Void> updateAccount(String account, UnaryOperator<Map<String, String>> change) {
    return run(() -> accounts.put(account, change.apply(accounts.getOrDefault(account, Map.of()))));
  }

  @Override
  public Uni<List<Entry>> listContainers(String account, ListingQuery query) {
    return Uni.createFrom().item(() -> page(containersOf(account).map(this::entry), query));
  }

  @Override
  public Uni<Optional<ContainerInfo>> container(Name container) {
    return Uni.createFrom().item(() -> Optional.ofNullable(containers.get(container)));
  }

  @Override
  public Uni<Totals> totals(Name container) {
    return existing(container).map(found -> totalsOf(isIn(container)));
  }

  @Override
  public Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return Uni.createFrom().item(() -> changeContainer(container, change));
  }

  @Override
  public Uni<Void> updateContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return existing(container).invoke(() -> changeContainer(container, change));
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return existing(container)
        .invoke(
            () ->
                require(
                    versions.all().map(Version::name).noneMatch(isIn(container)),
                    ContainerNotEmpty::new))
        .invoke(() -> versions.forget(container))
        .invoke(() -> containers.remove(container));
  }

  @Override
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    return existing(container)
        .map(found -> page(objectsIn(container).map(MemoryStore::entry), query));
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return Uni.createFrom().item(() -> versions.current(name));
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return Multi.createFrom().deferred(() -> ByteRange.slices(bytesOf(object), ranges));
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    return Calls.joined(upload.body())
        .invoke(bytes -> checkEtag(bytes, upload.expectedEtag()))
        .map(bytes -> write(name, bytes, upload));
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return run(
        () -> {
          require(
              versions.current(object.name()).filter(hasBytesOf(object)).isPresent(),
              ObjectChanged::new);
          add(object.name(), bytesOf(object), attributes, object.digests(), Protection.NONE);
        });
  }

  @Override
  public Uni<Void> tag(ObjectInfo object, Map<String, String> tags) {
    return run(
        () -> {
          require(
              versions
                  .version(object.name(), object.versionId())
                  .filter(ObjectInfo.class::isInstance)
                  .map(ObjectInfo.class::cast)
                  .filter(hasBytesOf(object))
                  .isPresent(),
              ObjectChanged::new);
          versions.change(
              object.name(),
              object.versionId(),
              stored -> stored.withAttributes(stored.attributes().withTags(tags)));
        });
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return Uni.createFrom().item(() -> versions.delete(name));
  }

  @Override
  public VersionStore versions() {
    return versions;
  }

  /** Names with the same key are one object. */
  protected String keyOf(Name name) {
    return name.path();
  }

  /** The page of these entries that the query asks for. They may come in any order. */
  protected static List<Entry> page(Stream<Entry> all, ListingQuery query) {
    Comparator<Entry> ascending = Comparator.comparing(Entry::name, Name.ORDER);
    return all.filter(entry -> isInBounds(entry.name(), query))
        .flatMap(entry -> shownAs(entry, query).stream())
        // A subdir that ended the last page does not start this one.
        .filter(entry -> !entry.name().equals(query.after()))
        .distinct()
        .sorted(query.reverse() ? ascending.reversed() : ascending)
        .limit(query.limit())
        .toList();
  }

  private static boolean isInBounds(String name, ListingQuery query) {
    return name.startsWith(query.prefix())
        && Name.ORDER.compare(name, query.after()) > 0
        && (query.before().isEmpty() || Name.ORDER.compare(name, query.before()) < 0);
  }

  private static Optional<Entry> shownAs(Entry entry, ListingQuery query) {
    Optional<String> subdir = query.subdirOf(entry.name());
    if (!query.childrenOnly()) {
      return Optional.of(subdir.<Entry>map(Entry.Subdir::new).orElse(entry));
    }
    boolean liesDeeper = subdir.isPresent() && !subdir.get().equals(entry.name());
    return liesDeeper || entry.name().equals(query.prefix())
        ? Optional.empty()
        : Optional.of(entry);
  }

  private ObjectInfo write(Name name, Buffer bytes, Upload upload) {
    require(containers.containsKey(name.containerName()), NoSuchContainer::new);
    upload.precondition().check(versions.current(name));
    return add(name, bytes, upload.attributes(), upload.digests(), upload.protection());
  }

  private ObjectInfo add(
      Name name, Buffer bytes, Attributes attributes, Digests digests, Protection protection) {
    String handle = Integer.toString(bytesByHandle.size() + 1);
    bytesByHandle.put(handle, bytes);
    return versions.add(
        new ObjectInfo(
            versions.current(name).map(ObjectInfo::name).orElse(name),
            handle,
            bytes.length(),
            digests.multipartEtag().isPresent() ? "" : Md5.of(bytes.getBytes()),
            clock.instant(),
            attributes,
            digests),
        protection);
  }

  private boolean changeContainer(Name container, UnaryOperator<Map<String, String>> change) {
    Instant now = clock.instant();
    ContainerInfo former =
        containers.getOrDefault(container, new ContainerInfo(now, now, Map.of()));
    ContainerInfo changed =
        new ContainerInfo(former.created(), now, change.apply(former.metadata()));
    return containers.put(container, changed) == null;
  }

  private Buffer bytesOf(ObjectInfo object) {
    Optional<Version> found = versions.version(object.name(), object.versionId());
    require(found.filter(hasBytesOf(object)).isPresent(), ObjectChanged::new);
    return requireNonNull(bytesByHandle.get(object.handle()));
  }

  private static Predicate<Version> hasBytesOf(ObjectInfo object) {
    return version -> version instanceof ObjectInfo other && other.handle().equals(object.handle());
  }

  private Uni<Void> existing(Name container) {
    return run(() -> require(containers.containsKey(container), NoSuchContainer::new));
  }

  private Stream<Name> containersOf(String account) {
    return containers.keySet().stream().filter(name -> name.account().equals(account));
  }

  private Stream<ObjectInfo> objectsIn(Name container) {
    return objects().filter(object -> isIn(container).test(object.name()));
  }

  private Totals totalsOf(Predicate<Name> counted) {
    long bytes =
        versions
            .all()
            .filter(version -> counted.test(version.name()))
            .mapToLong(version -> version instanceof ObjectInfo object ? object.size() : 0)
            .sum();
    return new Totals(objects().map(ObjectInfo::name).filter(counted).count(), bytes);
  }

  private Entry entry(Name container) {
    return new Entry.OfContainer(
        container.container(), totalsOf(isIn(container)), containers.get(container).modified());
  }

  static Entry.OfObject entry(ObjectInfo object) {
    return new Entry.OfObject(
        object.name().object(),
        object.size(),
        object.etag(),
        object.attributes().contentType(),
        object.modified(),
        object.attributes().whole(),
        object.digests().withoutParts());
  }

  private static Predicate<Name> isIn(Name container) {
    return name -> name.containerName().equals(container);
  }

  private static void checkEtag(Buffer bytes, Optional<String> expected) {
    expected.ifPresent(
        etag -> require(etag.equalsIgnoreCase(Md5.of(bytes.getBytes())), ChecksumMismatch::new));
  }

  private static void require(boolean condition, Supplier<Failure> otherwise) {
    if (!condition) {
      throw otherwise.get();
    }
  }

  private static Uni<Void> run(Runnable action) {
    return Uni.createFrom().voidItem().invoke(action);
  }
}
