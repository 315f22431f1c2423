package dev.countersign.cp.guard;

import dev.countersign.cp.access.EquivalentGuards;
import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Naming;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.sql.Sql;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.problem.Fault.Unavailable;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The scopes of an account's guards, by their loosest key. PostgreSQL cannot fold names as a store
 * does, so the scopes are held here, and only for accounts whose store may fold them.
 */
@Singleton
class GuardSpellings implements EquivalentGuards {
  private static final int MAX_GUARDS = 20_000;
  private static final String LIMIT =
      "an account whose store may ignore case can have at most " + MAX_GUARDS + " guards";

  /** One account's guarded scopes, and how its store compares them. */
  private record Index(NameRules rules, Map<String, List<Scope>> byKey) {
    List<Equivalent> equivalentsOf(Scope scope) {
      String loose = rules.looseKey(scope.key());
      String sure = rules.sureKey(scope.key());
      return byKey.getOrDefault(keyOf(scope), List.of()).stream()
          .filter(other -> !other.equals(scope) && rules.looseKey(other.key()).equals(loose))
          .map(other -> new Equivalent(other, rules.sureKey(other.key()).equals(sure)))
          .toList();
    }
  }

  private final Workers indexers = new Workers("guard-index", 1, 1024);
  private final Naming naming;
  private final Sql sql;
  private final ReadCache<String, Map<String, List<Scope>>> cache;

  GuardSpellings(Naming naming, Sql sql, Caches caches) {
    this.naming = naming;
    this.sql = sql;
    this.cache =
        caches.shared(
            "guard-spellings",
            "guards",
            key -> new Scope(key).account(),
            (account, index) ->
                index.keySet().stream().mapToInt(key -> 2 * key.length() + 160).sum(),
            index -> true);
  }

  @Override
  public boolean arePossible(String account) {
    return !naming.isExact(account);
  }

  @Override
  public Uni<Map<Scope, List<Equivalent>>> of(Collection<Scope> scopes) {
    return Multi.createFrom()
        .iterable(scopes.stream().collect(Collectors.groupingBy(Scope::account)).entrySet())
        .onItem()
        .transformToUniAndConcatenate(
            group -> indexOf(group.getKey()).map(index -> equivalents(index, group.getValue())))
        .collect()
        .in(HashMap::new, Map::putAll);
  }

  /** The guarded scopes that surely are this one, but are spelt otherwise. */
  Uni<List<Scope>> otherSpellings(Scope scope) {
    return indexOf(scope.account())
        .map(
            index ->
                index.equivalentsOf(scope).stream()
                    .filter(Equivalent::isSure)
                    .map(Equivalent::scope)
                    .toList());
  }

  /** Fails if a guard on this scope would be one more than the index holds. */
  Uni<?> requireRoom(Scope scope) {
    return indexOf(scope.account())
        .invoke(
            index -> {
              if (!index.byKey().getOrDefault(keyOf(scope), List.of()).contains(scope)
                  && index.byKey().values().stream().mapToInt(List::size).sum() >= MAX_GUARDS) {
                throw new Conflict(LIMIT);
              }
            });
  }

  /** The guarded scopes that lie in another spelling of this folder. */
  Uni<List<Scope>> inOtherSpellings(Name folder) {
    String path = folder.path();
    return indexOf(folder.account())
        .map(
            index -> {
              String sure = index.rules().sureKey(path);
              return index.byKey().values().stream()
                  .flatMap(List::stream)
                  .filter(scope -> !scope.key().startsWith(path))
                  .filter(scope -> index.rules().sureKey(scope.key()).startsWith(sure))
                  .toList();
            });
  }

  void forget(String account) {
    cache.forget(account);
  }

  private static Map<Scope, List<Equivalent>> equivalents(Index index, List<Scope> scopes) {
    Map<Scope, List<Equivalent>> found = new HashMap<>();
    if (!index.byKey().isEmpty()) {
      scopes.forEach(scope -> found.put(scope, index.equivalentsOf(scope)));
    }
    return found;
  }

  private Uni<Index> indexOf(String account) {
    return naming
        .rulesOf(account)
        .chain(
            rules ->
                rules.mayFold()
                    ? cache.get(account, () -> load(account)).map(keys -> new Index(rules, keys))
                    : Uni.createFrom().item(new Index(rules, Map.of())));
  }

  private Uni<Map<String, List<Scope>>> load(String account) {
    // '0' follows '/', so the range holds exactly the keys that start with "account/".
    return sql.rows(
            "select scope from guards where scope >= $1 and scope < $2 limit $3",
            account + "/",
            account + "0",
            MAX_GUARDS + 1L)
        .chain(rows -> indexers.call(() -> indexed(rows)));
  }

  private static Map<String, List<Scope>> indexed(List<Row> rows) {
    if (rows.size() > MAX_GUARDS) {
      throw new Unavailable(LIMIT);
    }
    return rows.stream()
        .map(row -> new Scope(row.getString("scope")))
        .collect(Collectors.groupingBy(GuardSpellings::keyOf));
  }

  private static String keyOf(Scope scope) {
    return NameRules.UNKNOWN.looseKey(scope.key());
  }
}
