package dev.countersign.cp.store;

import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What must be true of a name's current object for a change to happen. A store decides it in one
 * step with the change. An expired object and a delete marker count as no object.
 *
 * @param match ETags of which the object must have one, unless there are none
 * @param noneMatch ETags of which it must have none
 * @param modified a time in the second in which it must have been written
 * @param seen an ETag that it must still have, which the caller did not guess but was allowed to
 *     see
 */
public record Precondition(
    Set<String> match,
    Set<String> noneMatch,
    OptionalLong size,
    Optional<Instant> modified,
    Optional<String> seen) {
  /** In place of an ETag, stands for every object. */
  public static final String ANY = "*";

  public static final Precondition NONE = ofEtags(Set.of(), Set.of());

  /** {@code If-None-Match: *}. */
  public static final Precondition ABSENT = ofEtags(Set.of(), Set.of(ANY));

  /** {@code If-Match: *}. */
  public static final Precondition PRESENT = ofEtags(Set.of(ANY), Set.of());

  public static Precondition ofEtags(Set<String> match, Set<String> noneMatch) {
    return new Precondition(
        match, noneMatch, OptionalLong.empty(), Optional.empty(), Optional.empty());
  }

  public static Precondition absentIf(boolean required) {
    return required ? ABSENT : NONE;
  }

  public static Precondition stillHaving(String etag) {
    return new Precondition(
        Set.of(), Set.of(), OptionalLong.empty(), Optional.empty(), Optional.of(etag));
  }

  public static Precondition unchanged(ObjectInfo object) {
    return stillHaving(EntityTags.of(object));
  }

  public boolean isNone() {
    return equals(NONE);
  }

  public boolean requiresAbsence() {
    return noneMatch.contains(ANY);
  }

  public boolean requiresPresence() {
    return !match.isEmpty() || seen.isPresent();
  }

  /** Whether the outcome tells the caller more of an object than that it exists. */
  public boolean testsAGuess() {
    return size.isPresent()
        || modified.isPresent()
        || Stream.concat(match.stream(), noneMatch.stream()).anyMatch(etag -> !etag.equals(ANY));
  }

  /** Throws the refusal that fits, unless this holds. */
  public void check(Optional<ObjectInfo> current) {
    if (current.isPresent()) {
      check(current.get());
    } else if (!match.isEmpty()) {
      throw new NoSuchObject();
    } else {
      require(seen.isEmpty(), "the object has been deleted meanwhile");
    }
  }

  private void check(ObjectInfo object) {
    if (requiresAbsence()) {
      throw new AlreadyExists();
    }
    String etag = EntityTags.of(object);
    long length = object.attributes().whole().map(Attributes.Whole::size).orElse(object.size());
    require(
        match.isEmpty() || match.contains(ANY) || match.contains(etag),
        "the object's ETag is not one that If-Match names");
    require(!noneMatch.contains(etag), "the object's ETag is one that If-None-Match names");
    require(size.orElse(length) == length, "the object has another size");
    require(
        modified.orElse(object.modified()).getEpochSecond() == object.modified().getEpochSecond(),
        "the object was last modified at another time");
    require(seen.orElse(etag).equals(etag), "the object has been replaced meanwhile");
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new PreconditionFailed(otherwise);
    }
  }
}
