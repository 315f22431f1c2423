package dev.countersign.cp.objects.settings;

import dev.countersign.cp.name.Name;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Each container's settings. It checks no permit, so only {@link ContainerSettings} uses it. */
interface SettingsTable {
  /** The container's documents, by the names of their settings. */
  Uni<Map<String, Document>> find(Name container);

  /** The containers that have this setting, in the order of their paths. */
  Uni<List<Name>> having(String setting, Optional<Name> after, int limit);

  Uni<?> put(Name container, String setting, String document);

  Uni<?> remove(Name container, String setting);

  Uni<?> removeAll(Name container);

  /** Runs one piece of work at a time for each container, across all replicas. */
  <T> Uni<T> exclusively(Name container, Supplier<Uni<T>> work);
}
