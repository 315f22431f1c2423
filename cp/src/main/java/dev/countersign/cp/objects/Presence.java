package dev.countersign.cp.objects;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.stream.Stream;

/** Says whether something exists, to a caller who could find that out anyway by using it. */
@Singleton
public class Presence {
  private final Access access;
  private final Store store;

  Presence(Access access, Store store) {
    this.access = access;
    this.store = store;
  }

  /** Fails if the name's container is missing, unless the caller may do nothing with the name. */
  public Uni<?> checkContainer(Caller caller, Name name) {
    List<Need> needs = Stream.of(Operation.values()).map(each -> new Need(each, name)).toList();
    return access
        .permitWhereMet(caller, needs)
        .chain(
            permit ->
                needs.stream().anyMatch(need -> permit.covers(need.operation(), name))
                    ? store
                        .container(name.containerName())
                        .map(found -> found.orElseThrow(NoSuchContainer::new))
                    : Uni.createFrom().nullItem());
  }

  /** Fails unless the caller may write the object, and it exists. */
  public Uni<?> checkObject(Caller caller, Name name) {
    return access
        .require(caller, Operation.WRITE, name)
        .chain(() -> store.object(name))
        .map(found -> found.orElseThrow(NoSuchObject::new));
  }
}
