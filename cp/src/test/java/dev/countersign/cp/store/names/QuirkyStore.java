package dev.countersign.cp.store.names;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A store in memory that finds objects by a key made from their names. It keeps no bytes. */
final class QuirkyStore implements Store {
  final Set<String> containers = new TreeSet<>(Set.of("c"));
  final Map<String, ObjectInfo> objects = new TreeMap<>();
  boolean makesContainers = true;
  boolean isWritable = true;

  private final UnaryOperator<String> keyOf;

  QuirkyStore(UnaryOperator<String> keyOf) {
    this.keyOf = keyOf;
  }

  @Override
  public Uni<List<Entry>> listContainers(String account, ListingQuery query) {
    return page(containers.stream().filter(name -> name.startsWith(query.prefix())), query);
  }

  @Override
  public Uni<Optional<ContainerInfo>> container(Name container) {
    return Uni.createFrom()
        .item(
            Optional.of(new ContainerInfo(Instant.EPOCH, Instant.EPOCH, Map.of()))
                .filter(any -> containers.contains(container.container())));
  }

  @Override
  public Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return makesContainers && isWritable
        ? Uni.createFrom().item(containers.add(container.container()))
        : forbidden();
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    containers.remove(container.container());
    return Uni.createFrom().voidItem();
  }

  /** As a store with real folders does: it finds the folder by its key, and echoes its spelling. */
  @Override
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    String folder = query.prefix().substring(0, query.prefix().lastIndexOf('/') + 1);
    String start = key(container.withObject(folder + "x"));
    String top = start.substring(0, start.lastIndexOf('/') + 1);
    int depth = top.split("/", -1).length;
    Stream<String> names =
        objects.entrySet().stream()
            .filter(
                object -> keyOf.apply(object.getValue().name().inAccount() + "x").startsWith(top))
            .map(object -> object.getValue().name().inAccount().split("/", depth))
            .map(parts -> folder + parts[parts.length - 1])
            .filter(name -> name.startsWith(query.prefix()));
    return page(names, query);
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return Uni.createFrom().item(Optional.ofNullable(objects.get(key(name))));
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    if (!isWritable) {
      return forbidden();
    }
    Name spelt = objects.containsKey(key(name)) ? objects.get(key(name)).name() : name;
    long size = upload.length().orElseThrow();
    ObjectInfo object =
        new ObjectInfo(
            spelt, UUID.randomUUID().toString(), size, "", Instant.EPOCH, upload.attributes());
    objects.put(key(name), object);
    return Uni.createFrom().item(object);
  }

  @Override
  public Uni<Boolean> delete(Name name) {
    return isWritable ? Uni.createFrom().item(objects.remove(key(name)) != null) : forbidden();
  }

  @Override
  public Uni<Void> check() {
    return forbidden();
  }

  @Override
  public Uni<AccountInfo> account(String account) {
    return forbidden();
  }

  @Override
  public Uni<Void> updateAccount(String account, UnaryOperator<Map<String, String>> change) {
    return forbidden();
  }

  @Override
  public Uni<Totals> totals(Name container) {
    return forbidden();
  }

  @Override
  public Uni<Void> updateContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return forbidden();
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return QuirkyStore.<Buffer>forbidden().toMulti();
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return forbidden();
  }

  private String key(Name name) {
    return keyOf.apply(name.inAccount());
  }

  private static Uni<List<Entry>> page(Stream<String> names, ListingQuery query) {
    return Uni.createFrom()
        .item(
            names
                .map(name -> query.subdirOf(name).orElse(name))
                .filter(name -> Name.ORDER.compare(name, query.after()) > 0)
                .distinct()
                .sorted(Name.ORDER)
                .limit(query.limit())
                .<Entry>map(Entry.Subdir::new)
                .toList());
  }

  private static <T> Uni<T> forbidden() {
    return Uni.createFrom().failure(new Problem(502, "forbidden"));
  }
}
