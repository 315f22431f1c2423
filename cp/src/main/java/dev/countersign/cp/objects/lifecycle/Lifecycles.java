package dev.countersign.cp.objects.lifecycle;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.settings.ContainerSettings;
import dev.countersign.cp.objects.settings.Setting;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;

/** The lifecycle rules of containers, for a caller with a permit. */
@Singleton
public class Lifecycles {
  /** A trigger knows this name, and starts a pass whenever the setting is written. */
  public static final Setting<Lifecycle> SETTING =
      new Setting<>("lifecycle", Operation.MANAGE, LifecycleJson::read, LifecycleJson::write);

  private final ContainerSettings settings;

  Lifecycles(ContainerSettings settings) {
    this.settings = settings;
  }

  public Uni<Optional<Lifecycle>> get(Permit permit, Name container) {
    return settings.get(permit, container, SETTING);
  }

  public Uni<Void> put(Permit permit, Name container, Lifecycle lifecycle) {
    return settings.put(permit, container, SETTING, lifecycle);
  }

  public Uni<Void> remove(Permit permit, Name container) {
    return settings.remove(permit, container, SETTING);
  }

  /** When the rules will delete a current object that the caller reads. */
  public Uni<Optional<Lifecycle.End>> expiryOfRead(Permit permit, ObjectInfo object) {
    permit.check(Operation.READ, object.name());
    return expiry(object);
  }

  /** When they will delete one that the caller has just written. */
  public Uni<Optional<Lifecycle.End>> expiryOfWritten(Permit permit, ObjectInfo object) {
    permit.check(Operation.WRITE, object.name());
    return expiry(object);
  }

  /** This always counts real days. */
  private Uni<Optional<Lifecycle.End>> expiry(ObjectInfo object) {
    return settings
        .inForce(object.name(), SETTING)
        .map(
            found ->
                found.flatMap(
                    rules -> rules.expiry(Candidate.of(object), object.modified(), Days.REAL)));
  }
}
