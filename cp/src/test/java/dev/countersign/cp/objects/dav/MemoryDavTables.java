package dev.countersign.cp.objects.dav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Subtree;
import dev.countersign.cp.testing.Beans;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** The tables of locks and properties, with no database. */
public final class MemoryDavTables {
  private MemoryDavTables() {}

  public static Beans boundTo(Beans beans) {
    return beans
        .bind(LockTable.class, new MemoryLocks())
        .bind(PropertyTable.class, new MemoryProperties());
  }

  private static Uni<?> later(Runnable work) {
    return Uni.createFrom().voidItem().invoke(work);
  }

  private static boolean reaches(Subtree root, boolean withMembers, Subtree other) {
    return withMembers ? root.contains(other) : root.equals(other);
  }

  /** No lock expires here. */
  private static final class MemoryLocks implements LockTable {
    private final Map<String, Lock> byToken = new HashMap<>();

    @Override
    public Uni<List<Lock>> in(Name container) {
      return Uni.createFrom()
          .item(
              () ->
                  byToken.values().stream()
                      .filter(lock -> lock.root().containerName().equals(container))
                      .toList());
    }

    @Override
    public Uni<?> add(Lock lock, Consumer<List<Lock>> check) {
      return in(lock.root().containerName())
          .invoke(check)
          .invoke(() -> byToken.put(lock.token(), lock));
    }

    @Override
    public Uni<Optional<Lock>> prolong(String token, Instant until) {
      return Uni.createFrom()
          .item(
              () ->
                  Optional.ofNullable(
                      byToken.computeIfPresent(
                          token,
                          (key, lock) ->
                              new Lock(
                                  token,
                                  lock.root(),
                                  lock.deep(),
                                  lock.exclusive(),
                                  lock.owner(),
                                  until))));
    }

    @Override
    public Uni<?> remove(String token) {
      return later(() -> byToken.remove(token));
    }

    @Override
    public Uni<?> removeFrom(Name name) {
      return later(
          () ->
              byToken
                  .values()
                  .removeIf(
                      lock -> reaches(Subtree.of(name), name.isFolder(), Subtree.of(lock.root()))));
    }
  }

  private static final class MemoryProperties implements PropertyTable {
    private final Map<Subtree, Properties> rows = new HashMap<>();

    @Override
    public Uni<Map<Subtree, Properties>> find(Set<Subtree> resources) {
      return Uni.createFrom()
          .item(
              () ->
                  resources.stream()
                      .filter(rows::containsKey)
                      .collect(Collectors.toMap(key -> key, rows::get)));
    }

    @Override
    public Uni<?> change(Subtree resource, UnaryOperator<Properties> change) {
      return later(() -> rows.put(resource, change.apply(rows.getOrDefault(resource, NONE))));
    }

    @Override
    public Uni<?> replaceEtag(Subtree resource, String former, String next) {
      return change(
          resource, row -> row.etag().equals(former) ? new Properties(next, row.xml()) : row);
    }

    @Override
    public Uni<?> copy(Subtree from, Subtree to, boolean withMembers) {
      BiConsumer<Subtree, Properties> copyRow =
          (key, row) -> {
            if (reaches(from, withMembers, key)) {
              rows.put(new Subtree(to.key() + key.key().substring(from.key().length())), row);
            }
          };
      return later(() -> Map.copyOf(rows).forEach(copyRow));
    }

    @Override
    public Uni<?> remove(Subtree resource, boolean withMembers) {
      return later(() -> rows.keySet().removeIf(key -> reaches(resource, withMembers, key)));
    }
  }
}
