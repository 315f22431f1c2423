package dev.countersign.cp.store.names;

import static dev.countersign.cp.testing.Calls.await;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.MemoryStore;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.Upload;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A store in memory that finds objects by a key made from their names. It has the container a/c.
 */
final class QuirkyStore extends MemoryStore {
  boolean makesContainers = true;
  boolean isWritable = true;
  private final UnaryOperator<String> habit;

  QuirkyStore(UnaryOperator<String> habit) {
    super(InstantSource.fixed(Instant.EPOCH));
    this.habit = habit;
    makeContainer("c");
  }

  void makeContainer(String name) {
    await(super.putContainer(new Name("a", name, ""), UnaryOperator.identity()));
  }

  List<String> containers() {
    return await(listContainers("a", ListingQuery.ofPrefix("", 99))).stream()
        .map(Entry::name)
        .toList();
  }

  @Override
  protected String keyOf(Name name) {
    return habit.apply(name.inAccount());
  }

  /** As a store with real folders does: it finds the folder by its key, and echoes its spelling. */
  @Override
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    String folder = query.prefix().substring(0, query.prefix().lastIndexOf('/') + 1);
    String start = keyOf(container.withObject(folder + "x"));
    String top = start.substring(0, start.lastIndexOf('/') + 1);
    int depth = top.split("/", -1).length;
    Stream<Entry> entries =
        objects()
            .map(object -> object.name().inAccount())
            .filter(path -> habit.apply(path + "x").startsWith(top))
            .map(path -> path.split("/", depth))
            .map(parts -> new Entry.Subdir(folder + parts[parts.length - 1]));
    return Uni.createFrom().item(page(entries, query));
  }

  @Override
  public Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return makesContainers && isWritable ? super.putContainer(container, change) : refused();
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    return isWritable ? super.put(name, upload) : refused();
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return isWritable ? super.delete(name) : refused();
  }

  private static <T> Uni<T> refused() {
    return Uni.createFrom().failure(new BackendRefused());
  }
}
