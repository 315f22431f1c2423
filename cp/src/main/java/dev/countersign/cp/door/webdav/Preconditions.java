package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.Conditions;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.PlanPermit;
import dev.countersign.cp.objects.dav.LockCheck;
import dev.countersign.cp.objects.dav.Locks;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** What a permitted change must still satisfy: its conditional headers, and others' locks. */
@Singleton
class Preconditions {
  private final Locks locks;
  private final ResourceResolver resolver;

  Preconditions(Locks locks, ResourceResolver resolver) {
    this.locks = locks;
    this.resolver = resolver;
  }

  /** Looks at those of the names that are about to change whose ETags the conditions name. */
  Uni<Sightings> look(DavRequest request, Name... names) {
    return Multi.createFrom()
        .items(names)
        .filter(name -> Sightings.isNeeded(request, name))
        .onItem()
        .transformToUniAndConcatenate(
            name -> resolver.find(request.caller(), name).map(finding -> Map.entry(name, finding)))
        .collect()
        .asMap(Map.Entry::getKey, Map.Entry::getValue)
        .map(findings -> new Sightings(request, findings));
  }

  /** For a change of one name that writes no file. Fails with 412 or 423. */
  Uni<?> check(DavRequest request, Permit permit, Name name, Locks.Effect effect) {
    return check(Sightings.none(request), permit, name, effect);
  }

  /** For a write of one file. Fails with 412 or 423. */
  Uni<?> check(Sightings seen, Permit permit, Name name, Locks.Effect effect) {
    return check(seen, locks.before(permit, name, effect));
  }

  /** For a delete, a copy or a move. Fails with 412 or 423. */
  Uni<?> check(Sightings seen, PlanPermit permit) {
    return check(seen, locks.before(permit));
  }

  private Uni<?> check(Sightings seen, Uni<LockCheck> lookUp) {
    IfHeader header = seen.request().headers().ifHeader();
    return lookUp
        .call(() -> checkEtags(seen))
        .call(lockCheck -> checkIf(seen, header, lockCheck))
        .invoke(lockCheck -> lockCheck.requireTokens(header.tokens()));
  }

  private Uni<?> checkEtags(Sightings seen) {
    DavRequest request = seen.request();
    Optional<String> match = request.header("If-Match");
    Optional<String> noneMatch = request.header("If-None-Match");
    if (match.isEmpty() && noneMatch.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    return etagOf(seen, request.name()).invoke(etag -> checkEtag(etag, match, noneMatch));
  }

  private static void checkEtag(
      Optional<String> etag, Optional<String> match, Optional<String> noneMatch) {
    Predicate<String> namesIt = list -> etag.isPresent() && Conditions.matches(list, etag.get());
    if (match.filter(namesIt.negate()).isPresent() || noneMatch.filter(namesIt).isPresent()) {
      throw new PreconditionFailed(
          "the file is not in the state that If-Match or If-None-Match asks for");
    }
  }

  private Uni<?> checkIf(Sightings seen, IfHeader header, LockCheck lockCheck) {
    if (header.alternatives().isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    return Multi.createFrom()
        .iterable(header.alternatives())
        .onItem()
        .transformToUniAndConcatenate(alternative -> holds(seen, alternative, lockCheck))
        .filter(held -> held)
        .toUni()
        .onItem()
        .ifNull()
        .failWith(() -> new PreconditionFailed("no list of conditions in the If header holds"));
  }

  /** A name that has nothing to do with the request counts as having no lock and no ETag. */
  private Uni<Boolean> holds(
      Sightings seen, IfHeader.Alternative alternative, LockCheck lockCheck) {
    Optional<Name> named = Sightings.subjectOf(seen.request(), alternative);
    if (named.filter(lockCheck::concerns).isEmpty()) {
      return Uni.createFrom().item(alternative.holds(token -> false, Optional.empty()));
    }
    Name subject = named.orElseThrow();
    Predicate<String> isLockedWith = token -> lockCheck.isLockedWith(subject, token);
    Uni<Optional<String>> current =
        alternative.namesAnEtag() ? etagOf(seen, subject) : Uni.createFrom().item(Optional.empty());
    return current.map(etag -> alternative.holds(isLockedWith, etag));
  }

  private Uni<Optional<String>> etagOf(Sightings seen, Name name) {
    return seen.of(name)
        .map(finding -> Uni.createFrom().item(finding))
        .orElseGet(() -> resolver.find(seen.request().caller(), name))
        .map(finding -> finding.resource().map(Resource::etag));
  }
}
