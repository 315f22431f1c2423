package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.MemoryStore;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Upload;
import io.smallrye.mutiny.Uni;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** A store in which a test can act at an awkward moment, as another client or an outage would. */
class ContestedStore extends MemoryStore {
  private final Map<Name, Runnable> afterLookUp = new HashMap<>();
  private final Map<Name, Runnable> beforeChange = new HashMap<>();

  Optional<BackendUploads> backendUploads = Optional.empty();

  ContestedStore(InstantSource clock) {
    super(clock);
  }

  /** Acts once, when the object has been found and before the caller hears of it. */
  void afterNextLookUp(Name name, Runnable action) {
    afterLookUp.put(name, action);
  }

  /** Acts once, before the object is written or deleted. If the action throws, that call fails. */
  void beforeNextChange(Name name, Runnable action) {
    beforeChange.put(name, action);
  }

  @Override
  public Optional<BackendUploads> backendUploads(String account) {
    return backendUploads;
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return super.object(name).call(() -> act(afterLookUp, name));
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    return act(beforeChange, name).chain(() -> super.put(name, upload));
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return act(beforeChange, name).chain(() -> super.delete(name));
  }

  private static Uni<Void> act(Map<Name, Runnable> actions, Name name) {
    return Uni.createFrom()
        .voidItem()
        .invoke(() -> Optional.ofNullable(actions.remove(name)).ifPresent(Runnable::run));
  }
}
