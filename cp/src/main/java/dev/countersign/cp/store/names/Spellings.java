package dev.countersign.cp.store.names;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Quirk;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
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
  private static final int MAX_SIBLINGS = 99_999;

  private static final Duration REMEMBERED_FOR = Duration.ofSeconds(10);
  private static final int REMEMBERED_NAMES = 20_000;

  /** The name, spelt as in the store as far as the store has it. */
  private record Spelt(Name name, boolean isListed) {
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

  /** An object or a container as the store spells it, or empty if it is seen not to be there. */
  Uni<Optional<Name>> forReading(NameRules rules, Name name) {
    Uni<Optional<Name>> found = find(rules, name);
    return name.object().endsWith("/") && rules.mayHave(Quirk.FINAL_SLASH)
        ? found.chain(this::ifMarked)
        : found;
  }

  /** Such a store answers for a folder even if no object marks it. */
  private Uni<Optional<Name>> ifMarked(Optional<Name> folder) {
    return folder.isEmpty()
        ? Uni.createFrom().item(folder)
        : isListed(folder.get()).map(isMarked -> isMarked ? folder : Optional.empty());
  }

  /** The same for a folder, which need have no object that marks it. */
  Uni<Optional<Name>> find(NameRules rules, Name name) {
    return recall(rules, name).map(Spelt::ifListed);
  }

  /** Fails for a new name that the store might take for one that it has. */
  Uni<Name> forWriting(NameRules rules, Name name) {
    Uni<Name> target = lookUp(rules, name).map(Spelt::name);
    return name.isObject() && answersForOthers(rules) ? target.call(this::refuseIfTaken) : target;
  }

  /** Whether a name that the store accepts needs no look-up, as it stands only for itself. */
  static boolean areLiteral(NameRules rules) {
    return !rules.mayFold() && !answersForOthers(rules) && rules.suspected().isEmpty();
  }

  private Uni<Spelt> recall(NameRules rules, Name name) {
    if (areLiteral(rules)) {
      return Uni.createFrom().item(new Spelt(name, true));
    }
    Name known = name.isAccount() ? name : recent.getIfPresent(name.path());
    if (known != null) {
      return Uni.createFrom().item(new Spelt(known, true));
    }
    return recall(rules, name.parent())
        .chain(parent -> within(rules, parent, partOf(name), false))
        .invoke(spelt -> spelt.ifListed().ifPresent(held -> recent.put(name.path(), held)));
  }

  private Uni<Spelt> lookUp(NameRules rules, Name name) {
    if (!rules.mayFold() || name.isAccount()) {
      return Uni.createFrom().item(new Spelt(name, true));
    }
    return lookUp(rules, name.parent()).chain(parent -> within(rules, parent, partOf(name), true));
  }

  private Uni<?> refuseIfTaken(Name name) {
    return store
        .object(name)
        .chain(found -> found.isEmpty() ? Uni.createFrom().item(true) : isListed(name))
        .invoke(
            isOwn -> {
              if (!isOwn) {
                throw tooLike();
              }
            });
  }

  private Uni<Boolean> isListed(Name object) {
    return store
        .listObjects(object.containerName(), ListingQuery.ofFolder(object.object(), "", 1))
        .map(entries -> entries.stream().anyMatch(entry -> entry.name().equals(object.object())));
  }

  /** After a removal, the same name may come back in another spelling. */
  void forgetAll() {
    recent.invalidateAll();
  }

  private static boolean answersForOthers(NameRules rules) {
    return rules.mayHave(Quirk.GUESSES) || rules.mayHave(Quirk.FINAL_SLASH);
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

  private static void refuseIfLike(NameRules rules, List<String> siblings, String part) {
    String key = rules.looseKey(part);
    if (siblings.stream()
        .map(Spellings::withoutSlash)
        .anyMatch(other -> !other.equals(part) && rules.looseKey(other).equals(key))) {
      throw tooLike();
    }
  }

  /** The other name is not given, since the writer may have no right to list it. */
  private static Failure tooLike() {
    return new Conflict(
        "this account's store might take this name for a very similar one that it holds, such as one that differs only in case");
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
        .onFailure(NoSuchContainer.class)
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
                throw new Conflict(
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
