package dev.countersign.cp.door.webdav;

import dev.countersign.cp.door.Conditions;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.name.Name;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a permitted change must still satisfy: its conditional headers, and others' locks. */
@Singleton
class Preconditions {
  /**
   * @param inFolder whether the folder above gains or loses a member, and all below goes along
   */
  record Change(Name name, boolean inFolder) {}

  private final Locks locks;
  private final ResourceResolver resolver;

  Preconditions(Locks locks, ResourceResolver resolver) {
    this.locks = locks;
    this.resolver = resolver;
  }

  /** Fails with 412 or 423. The first change is to the request's own resource, if that changes. */
  Uni<Void> check(DavRequest request, List<Change> changes) {
    IfHeader header = IfHeader.parse(request.header("If").orElse(""));
    List<Name> names =
        Stream.concat(Stream.of(request.name()), changes.stream().map(Change::name)).toList();
    return Multi.createFrom()
        .iterable(names.stream().map(Name::containerName).distinct().toList())
        .onItem()
        .transformToUniAndConcatenate(locks::around)
        .onItem()
        .<Lock>disjoint()
        .collect()
        .asList()
        .call(() -> checkEtags(request))
        .call(present -> checkIf(request, header, names, present))
        .invoke(present -> changes.forEach(change -> checkLocks(change, present, header.tokens())))
        .replaceWithVoid();
  }

  private Uni<?> checkEtags(DavRequest request) {
    Optional<String> match = request.header("If-Match");
    Optional<String> noneMatch = request.header("If-None-Match");
    if (match.isEmpty() && noneMatch.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    return etagOf(request, request.name())
        .invoke(
            etag -> {
              Predicate<String> matches =
                  list -> etag.isPresent() && Conditions.matches(list, etag.get());
              if (match.filter(matches.negate()).isPresent()
                  || noneMatch.filter(matches).isPresent()) {
                throw new Problem(
                    412, "the file is not in the state that If-Match or If-None-Match asks for");
              }
            });
  }

  private Uni<?> checkIf(
      DavRequest request, IfHeader header, List<Name> names, List<Lock> present) {
    if (header.alternatives().isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    return Multi.createFrom()
        .iterable(header.alternatives())
        .onItem()
        .transformToUniAndConcatenate(alternative -> holds(request, alternative, names, present))
        .filter(held -> held)
        .toUni()
        .onItem()
        .ifNull()
        .failWith(() -> new Problem(412, "no list of conditions in the If header holds"));
  }

  /** Of names that have nothing to do with the request, no state is shown. */
  private Uni<Boolean> holds(
      DavRequest request, IfHeader.Alternative alternative, List<Name> names, List<Lock> present) {
    Optional<Name> subject =
        (alternative.url().isEmpty()
                ? Optional.of(request.name())
                : DavPaths.ofUrl(alternative.url()))
            .filter(
                name ->
                    names.stream()
                        .map(DavPaths::key)
                        .anyMatch(
                            key ->
                                key.startsWith(DavPaths.key(name))
                                    || DavPaths.key(name).startsWith(key)));
    boolean needsEtag =
        subject.isPresent()
            && !alternative.conditions().stream().allMatch(IfHeader.Condition::isToken);
    Uni<Optional<String>> current =
        needsEtag ? etagOf(request, subject.get()) : Uni.createFrom().item(Optional.empty());
    return current.map(
        etag ->
            alternative.conditions().stream()
                .allMatch(
                    condition ->
                        condition.negated()
                            != (condition.isToken()
                                ? subject.isPresent()
                                    && present.stream()
                                        .anyMatch(
                                            lock ->
                                                lock.token().equals(condition.value())
                                                    && guards(lock, subject.get()))
                                : etag.equals(Optional.of(Etags.unquoted(condition.value()))))));
  }

  private Uni<Optional<String>> etagOf(DavRequest request, Name name) {
    return resolver
        .look(request.caller(), name)
        .map(finding -> finding.resource().map(Resource::etag));
  }

  /** Of shared locks on one name, any one is enough. */
  private static void checkLocks(Change change, List<Lock> present, Set<String> submitted) {
    String key = DavPaths.key(change.name());
    List<Lock> inTheWay =
        present.stream()
            .filter(
                lock ->
                    lock.covers(key)
                        || (change.inFolder()
                            && (guards(lock, change.name()) || lock.path().startsWith(key))))
            .toList();
    for (Lock lock : inTheWay) {
      if (inTheWay.stream()
          .noneMatch(
              other ->
                  submitted.contains(other.token())
                      && (other.equals(lock)
                          || (!lock.exclusive() && other.covers(lock.path()))))) {
        throw new Problem(423, "this is locked; send the lock's token in an If header");
      }
    }
  }

  private static boolean guards(Lock lock, Name name) {
    return lock.covers(DavPaths.key(name)) || lock.covers(DavPaths.key(name.parent()));
  }
}
