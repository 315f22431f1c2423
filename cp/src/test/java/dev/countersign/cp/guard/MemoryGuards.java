package dev.countersign.cp.guard;

import static java.util.stream.Collectors.toMap;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.cache.LoneCaches;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Guard;
import io.smallrye.mutiny.Uni;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The guards without a database, for stores that keep all spellings apart. */
public final class MemoryGuards extends GuardTable {
  /** Tests set and read these directly, with no permit. */
  public final Map<Scope, Guard> rows = new HashMap<>();

  public MemoryGuards() {
    super(null, new LoneCaches(), null);
  }

  @Override
  public Uni<Map<Scope, Optional<Guard>>> findAll(Collection<Scope> scopes) {
    return Uni.createFrom()
        .item(() -> scopes.stream().distinct().collect(toMap(scope -> scope, this::guardOn)));
  }

  @Override
  public Uni<Optional<Guard>> find(Scope scope) {
    return Uni.createFrom().item(() -> guardOn(scope));
  }

  @Override
  public Uni<Boolean> put(Permit ownership, Scope scope, Guard guard) {
    ownership.checkOwnership(scope.account());
    return Uni.createFrom().item(() -> rows.put(scope, guard) == null);
  }

  @Override
  public Uni<Boolean> delete(Permit ownership, Scope scope) {
    ownership.checkOwnership(scope.account());
    return Uni.createFrom().item(() -> rows.remove(scope) != null);
  }

  @Override
  public Uni<Map<Scope, Guard>> within(Name folder, int limit) {
    return Uni.createFrom()
        .item(
            () ->
                rows.keySet().stream()
                    .filter(scope -> scope.key().startsWith(folder.path()))
                    .limit(limit)
                    .collect(toMap(scope -> scope, rows::get)));
  }

  private Optional<Guard> guardOn(Scope scope) {
    return Optional.ofNullable(rows.get(scope));
  }
}
