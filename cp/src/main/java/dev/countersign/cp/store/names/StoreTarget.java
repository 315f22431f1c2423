package dev.countersign.cp.store.names;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.Upload;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Lets a probe try a store that keeps everything by itself.
 *
 * @param isVersioned tells whether a container keeps old versions
 */
public record StoreTarget(String account, Store store, Function<Name, Uni<Boolean>> isVersioned)
    implements ProbeTarget {
  private static final int MAX_NAMES = 1000;

  @Override
  public Uni<List<String>> containers() {
    return store
        .listContainers(account, ListingQuery.ofPrefix("", MAX_NAMES))
        .map(StoreTarget::names);
  }

  @Override
  public Uni<?> makeContainer(Name container) {
    return store.putContainer(container, UnaryOperator.identity());
  }

  @Override
  public Uni<?> deleteContainer(Name container) {
    return store.deleteContainer(container);
  }

  @Override
  public Uni<?> put(Name name, Upload upload) {
    return store.put(name, upload);
  }

  @Override
  public Uni<Boolean> exists(Name name) {
    return store.object(name).map(Optional::isPresent);
  }

  @Override
  public Uni<Buffer> read(Name name) {
    return store
        .object(name)
        .map(found -> found.orElseThrow(NoSuchObject::new))
        .onItem()
        .transformToMulti(object -> store.read(object, List.of(ByteRange.all(object.size()))))
        .collect()
        .in(Buffer::buffer, Buffer::appendBuffer);
  }

  @Override
  public Uni<List<String>> list(Name folder, boolean deep) {
    ListingQuery query =
        deep
            ? ListingQuery.ofPrefix(folder.object(), MAX_NAMES)
            : ListingQuery.ofFolder(folder.object(), "", MAX_NAMES);
    return store.listObjects(folder.containerName(), query).map(StoreTarget::names);
  }

  @Override
  public Uni<Boolean> erase(Name name) {
    return store.delete(name).replaceWith(true);
  }

  @Override
  public Uni<Boolean> keepsDeleted(Name container) {
    return isVersioned.apply(container);
  }

  private static List<String> names(List<Entry> entries) {
    return entries.stream().map(Entry::name).toList();
  }
}
