package dev.countersign.cp.objects.settings;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.testing.Beans;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;

/** The {@link SettingsTable} in memory, for tests on one thread. */
public final class MemorySettings implements SettingsTable {
  private final NavigableMap<String, Map<String, Document>> rows = new TreeMap<>();

  public static Beans boundTo(Beans beans) {
    return beans.bind(SettingsTable.class, new MemorySettings());
  }

  @Override
  public Uni<Map<String, Document>> find(Name container) {
    return Uni.createFrom().item(() -> Map.copyOf(of(container)));
  }

  @Override
  public Uni<List<Name>> having(String setting, Optional<Name> after, int limit) {
    return Uni.createFrom()
        .item(
            () ->
                rows.tailMap(after.map(Name::path).orElse(""), false).entrySet().stream()
                    .filter(row -> row.getValue().containsKey(setting))
                    .map(row -> Name.parse(row.getKey()))
                    .limit(limit)
                    .toList());
  }

  @Override
  public Uni<?> put(Name container, String setting, String document) {
    return Uni.createFrom().item(() -> of(container).put(setting, new Document(document)));
  }

  @Override
  public Uni<?> remove(Name container, String setting) {
    return Uni.createFrom().item(() -> of(container).remove(setting));
  }

  @Override
  public Uni<?> removeAll(Name container) {
    return Uni.createFrom().item(() -> rows.remove(container.path()));
  }

  @Override
  public <T> Uni<T> exclusively(Name container, Supplier<Uni<T>> work) {
    return Uni.createFrom().deferred(work::get);
  }

  private Map<String, Document> of(Name container) {
    return rows.computeIfAbsent(container.path(), path -> new HashMap<>());
  }
}
