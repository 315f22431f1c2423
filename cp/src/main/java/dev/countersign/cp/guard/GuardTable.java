package dev.countersign.cp.guard;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.cp.access.GuardLookup;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Json;
import dev.countersign.service.database.Batcher;
import dev.countersign.service.database.Database;
import dev.countersign.service.http.Page;
import dev.countersign.service.problem.Refusal.Conflict;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.panache.common.Sort;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The guards in PostgreSQL. Changing or showing them takes a permit for the ownership of their
 * account. The cache also remembers where there is no guard. Where a store ignores case, all
 * spellings of a scope share one guard.
 */
@Singleton
public class GuardTable implements GuardLookup {
  private static final int SCOPES_PER_QUERY = 64;
  private static final int KEY_BYTES = 1200;
  private static final int PARSED_CHARACTERS = 128 * 1024;

  /**
   * Many folders have the same guard. One copy for all is parsed once, and stays in the CPU's
   * cache.
   */
  private final Cache<String, Guard> parsed =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .expireAfterAccess(Duration.ofMinutes(5))
          .maximumWeight(PARSED_CHARACTERS)
          .<String, Guard>weigher((document, guard) -> document.length())
          .build();

  private final ReadCache<Scope, Optional<Guard>> cache;
  private final Database database;
  private final GuardSpellings spellings;
  private final Batcher<List<String>, List<GuardRow>> lookUps = new Batcher<>(this::rowsOf);

  GuardTable(Database database, Caches caches, GuardSpellings spellings) {
    this.spellings = spellings;
    this.cache = caches.shared("guards", Scope::new, GuardTable::estimateBytes, guard -> true);
    this.database = database;
  }

  @Override
  public Uni<Map<Scope, Optional<Guard>>> findAll(Collection<Scope> scopes) {
    return cache.getAll(scopes, this::load);
  }

  /** The scope's own guard, for its owner to see. */
  public Uni<Optional<Guard>> get(Permit ownership, Scope scope) {
    ownership.checkOwnership(scope.account());
    return find(scope);
  }

  /** The scope's own guard, for the CP's own checks. A route that shows it calls {@link #get}. */
  public Uni<Optional<Guard>> find(Scope scope) {
    return spellings
        .otherSpellings(scope)
        .map(others -> Stream.concat(Stream.of(scope), others.stream()).toList())
        .chain(this::firstGuardOn);
  }

  private Uni<Optional<Guard>> firstGuardOn(List<Scope> scopes) {
    return findAll(scopes)
        .map(found -> scopes.stream().map(found::get).flatMap(Optional::stream).findFirst());
  }

  /** Sets the guard, and says whether the scope had none before. */
  public Uni<Boolean> put(Permit ownership, Scope scope, Guard guard) {
    ownership.checkOwnership(scope.account());
    return spellings
        .requireRoom(scope)
        .chain(() -> upsert(scope, guard))
        .chain(isNew -> deleteOtherSpellings(scope).map(hadOther -> isNew && !hadOther));
  }

  /** Removes the guard, and says whether there was one. */
  public Uni<Boolean> delete(Permit ownership, Scope scope) {
    ownership.checkOwnership(scope.account());
    return deleteRow(scope)
        .chain(had -> deleteOtherSpellings(scope).map(hadOther -> had || hadOther));
  }

  private Uni<Boolean> deleteOtherSpellings(Scope scope) {
    return spellings
        .otherSpellings(scope)
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .onItem()
        .transformToUniAndConcatenate(this::deleteRow)
        .collect()
        .asList()
        .map(deleted -> deleted.contains(true));
  }

  private Uni<Boolean> upsert(Scope scope, Guard guard) {
    // PostgreSQL leaves xmax zero on a row that it inserted rather than updated.
    String upsert =
        "insert into guards (scope, document) values (?1, ?2)"
            + " on conflict (scope) do update set document = excluded.document returning xmax = 0";
    return database.write(
        () ->
            Panache.getSession()
                .chain(
                    session ->
                        session
                            .createNativeQuery(upsert, Boolean.class)
                            .setParameter(1, scope.key())
                            .setParameter(2, guard.toJson().toString())
                            .getSingleResult()),
        () -> forget(scope));
  }

  private void forget(Scope scope) {
    cache.forget(scope);
    spellings.forget(scope.account());
  }

  private Uni<Boolean> deleteRow(Scope scope) {
    return database
        .write(() -> GuardRow.delete("scope", scope.key()), () -> forget(scope))
        .map(rows -> rows > 0);
  }

  /** One page of an account's guards, each container's before those inside it. */
  public Uni<GuardListing> list(Permit ownership, String account, Page page) {
    ownership.checkOwnership(account);
    // '0' follows '/', so the range holds exactly the keys that start with "account/".
    String range = "scope >= ?1 and scope > ?2 and scope < ?3";
    return database
        .read(
            () ->
                GuardRow.<GuardRow>find(
                        range,
                        Sort.by("scope"),
                        account + "/",
                        account + page.marker(),
                        account + "0")
                    .range(0, page.fetchSize() - 1)
                    .list())
        .map(
            rows ->
                new GuardListing(
                    page.entries(rows, GuardTable::entry),
                    page.next(rows, row -> row.scope.substring(account.length()))));
  }

  /**
   * The guards on a folder or a container and on the names in it, up to a limit. Each scope starts
   * with the folder as it is spelt here.
   */
  public Uni<Map<Scope, Guard>> within(Name folder, int limit) {
    return spellings
        .inOtherSpellings(folder)
        .chain(this::findAll)
        .chain(others -> speltWithin(folder, limit).map(own -> merged(folder, own, others)));
  }

  private static Map<Scope, Guard> merged(
      Name folder, Map<Scope, Guard> own, Map<Scope, Optional<Guard>> others) {
    Map<Scope, Guard> all = new HashMap<>(own);
    others.forEach(
        (scope, guard) -> {
          if (guard.isPresent() && all.put(scope.respelt(folder), guard.get()) != null) {
            throw new Conflict(
                "%s has guards under two spellings; set it again, which leaves one"
                    .formatted(scope.name().inAccount()));
          }
        });
    return all;
  }

  private Uni<Map<Scope, Guard>> speltWithin(Name folder, int limit) {
    String key = folder.path();
    String end = key.substring(0, key.length() - 1) + "0";
    return database
        .read(
            () ->
                GuardRow.<GuardRow>find("scope >= ?1 and scope < ?2", key, end)
                    .range(0, limit - 1)
                    .list())
        .map(
            rows ->
                rows.stream()
                    .collect(Collectors.toMap(row -> new Scope(row.scope), GuardRow::toGuard)));
  }

  private static GuardListing.Entry entry(GuardRow row) {
    return new GuardListing.Entry(
        new Scope(row.scope).name().inAccount(), Json.parse(row.document));
  }

  private Uni<Map<Scope, Optional<Guard>>> load(Set<Scope> scopes) {
    Map<Scope, Optional<Guard>> found = new HashMap<>();
    scopes.forEach(scope -> found.put(scope, Optional.empty()));
    return Multi.createFrom()
        .iterable(scopes.stream().map(Scope::key).toList())
        .group()
        .intoLists()
        .of(SCOPES_PER_QUERY)
        .onItem()
        .transformToUniAndConcatenate(lookUps::submit)
        .invoke(rows -> rows.forEach(row -> found.put(new Scope(row.scope), sharedGuardOf(row))))
        .onItem()
        .ignoreAsUni()
        .replaceWith(found);
  }

  private Optional<Guard> sharedGuardOf(GuardRow row) {
    return Optional.of(parsed.get(row.document, any -> row.toGuard()));
  }

  private Uni<Function<List<String>, List<GuardRow>>> rowsOf(List<List<String>> batch) {
    return database
        .read(
            () ->
                Panache.getSession()
                    .chain(
                        session ->
                            session
                                .createSelectionQuery(
                                    "from GuardRow where " + Database.inArray("scope"),
                                    GuardRow.class)
                                .setParameter(
                                    1,
                                    batch.stream()
                                        .flatMap(List::stream)
                                        .distinct()
                                        .toArray(String[]::new))
                                .setReadOnly(true)
                                .getResultList()))
        .map(rows -> rows.stream().collect(Collectors.toMap(row -> row.scope, row -> row)))
        .map(found -> keys -> keys.stream().map(found::get).filter(Objects::nonNull).toList());
  }

  private static int estimateBytes(Scope scope, Optional<Guard> guard) {
    return scope.key().length()
        + guard.stream()
            .flatMap(found -> found.rules().stream())
            .mapToInt(rule -> rule.keys().size() * KEY_BYTES)
            .sum();
  }
}
