package dev.countersign.cp.store.names;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Quirk;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreError;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Finds, part by part, how a store's listings spell a name. A store that compares loosely is sent
 * no other spelling, so neither its caches nor the CP's own notes ever hold one object twice.
 */
final class Spellings {
  /** How many names of one folder are compared. */
  static final int MAX_SIBLINGS = 99_999;

  private static final Duration REMEMBERED_FOR = Duration.ofSeconds(10);
  private static final int REMEMBERED_NAMES = 20_000;

  /** The name, spelt as in the store as far as the store has it. */
  record Spelt(Name name, boolean isListed) {
    Optional<Name> ifListed() {
      return isListed ? Optional.of(name) : Optional.empty();
    }
  }

  private final Store store;
  private final boolean containersAreExact;

  /**
   * Spellings that were listed a moment ago, by the path as it was asked for. Only reads use it.
   */
  private final Cache<String, Name> recent =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .expireAfterWrite(REMEMBERED_FOR)
          .maximumSize(REMEMBERED_NAMES)
          .build();

  Spellings(Store store, boolean containersAreExact) {
    this.store = store;
    this.containersAreExact = containersAreExact;
  }

  Uni<Spelt> forReading(NameRules rules, Name name) {
    if (!areNeeded(rules)) {
      return Uni.createFrom().item(new Spelt(name, true));
    }
    Name known = recent.getIfPresent(name.path());
    if (known != null || name.isAccount()) {
      return Uni.createFrom().item(new Spelt(known == null ? name : known, true));
    }
    return forReading(rules, name.parent())
        .chain(parent -> within(rules, parent, partOf(name), false))
        .invoke(spelt -> spelt.ifListed().ifPresent(held -> recent.put(name.path(), held)));
  }

  /** Fails for a new name that the store might take for one that it has. */
  Uni<Spelt> forWriting(NameRules rules, Name name) {
    if (!rules.mayFold() || name.isAccount()) {
      return Uni.createFrom().item(new Spelt(name, true));
    }
    return forWriting(rules, name.parent())
        .chain(parent -> within(rules, parent, partOf(name), true));
  }

  /** After a removal, the same name may come back in another spelling. */
  void forgetAll() {
    recent.invalidateAll();
  }

  private static boolean areNeeded(NameRules rules) {
    return rules.mayFold() || rules.mayHave(Quirk.GUESSES) || !rules.suspected().isEmpty();
  }

  private Uni<Spelt> within(NameRules rules, Spelt parent, String part, boolean isWriting) {
    Name folder = parent.name();
    if (!parent.isListed() || (folder.isAccount() && containersAreExact)) {
      return Uni.createFrom().item(new Spelt(child(folder, part), parent.isListed()));
    }
    // Where only the very same spelling can match, the store can narrow the listing.
    boolean wantsAll = isWriting || !rules.shown().isEmpty();
    return partsIn(folder, wantsAll ? "" : part.replaceFirst("(?s)[^\\p{L}\\p{N} ._-].*", ""))
        .map(
            siblings ->
                match(rules, siblings, part, isWriting)
                    .map(held -> new Spelt(child(folder, held), true))
                    .orElseGet(() -> new Spelt(child(folder, part), false)));
  }

  private static Optional<String> match(
      NameRules rules, List<String> siblings, String part, boolean isWriting) {
    if (siblings.contains(part)) {
      return Optional.of(part);
    }
    String key = rules.sureKey(part);
    Optional<String> same =
        siblings.stream().filter(other -> rules.sureKey(other).equals(key)).findFirst();
    if (same.isEmpty() && isWriting) {
      refuseIfLike(rules, siblings, withoutSlash(part));
    }
    return same;
  }

  /** The other name is not given, since the writer may have no right to list it. */
  private static void refuseIfLike(NameRules rules, List<String> siblings, String part) {
    String key = rules.looseKey(part);
    if (siblings.stream()
        .map(Spellings::withoutSlash)
        .anyMatch(other -> !other.equals(part) && rules.looseKey(other).equals(key))) {
      throw new Problem(
          409,
          "this account's store might take this name for another that it holds, which differs only in case or in the form of its letters");
    }
  }

  private Uni<List<String>> partsIn(Name folder, String start) {
    String prefix = folder.object() + start;
    Uni<List<Entry>> entries =
        folder.isAccount()
            ? pages(
                query -> store.listContainers(folder.account(), query),
                ListingQuery.ofPrefix(prefix, ListingQuery.MAX_LIMIT))
            : pages(
                query -> store.listObjects(folder.containerName(), query),
                ListingQuery.ofFolder(prefix, "", ListingQuery.MAX_LIMIT));
    return entries
        .onFailure(StoreError.NO_CONTAINER::is)
        .recoverWithItem(List.of())
        .map(
            all ->
                all.stream()
                    .map(Entry::name)
                    .filter(name -> name.startsWith(prefix))
                    .map(name -> name.substring(folder.object().length()))
                    .toList());
  }

  private static Uni<List<Entry>> pages(
      Function<ListingQuery, Uni<List<Entry>>> list, ListingQuery first) {
    List<Entry> all = new ArrayList<>();
    return Multi.createBy()
        .repeating()
        .uni(
            () ->
                list.apply(all.isEmpty() ? first : first.withAfter(all.get(all.size() - 1).name()))
                    .invoke(all::addAll))
        .whilst(page -> page.size() == first.limit() && all.size() <= MAX_SIBLINGS)
        .onItem()
        .ignoreAsUni()
        .map(
            done -> {
              if (all.size() > MAX_SIBLINGS) {
                throw new Problem(
                    409,
                    "in this account's store, a folder may hold at most %d names"
                        .formatted(MAX_SIBLINGS));
              }
              return all;
            });
  }

  /** The last part, with a folder's slash. */
  private static String partOf(Name name) {
    return name.isContainer()
        ? name.container()
        : name.object().substring(name.parent().object().length());
  }

  private static Name child(Name folder, String part) {
    return folder.isAccount()
        ? new Name(folder.account(), part, "")
        : folder.withObject(folder.object() + part);
  }

  private static String withoutSlash(String part) {
    return part.endsWith("/") ? part.substring(0, part.length() - 1) : part;
  }
}
