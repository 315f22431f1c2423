package dev.countersign.cp.objects.lifecycle;

import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ObjectInfo;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Predicate;

/**
 * What a rule's filter is held against.
 *
 * @param size empty for what has none of its own, which no bound on sizes then covers
 * @param hasTags says whether it has all of the given tags
 */
public record Candidate(String name, OptionalLong size, Predicate<Map<String, String>> hasTags) {
  public static Candidate of(ObjectInfo object) {
    Attributes attributes = object.attributes();
    long size = attributes.whole().map(Attributes.Whole::size).orElse(object.size());
    return new Candidate(
        object.name().object(),
        attributes.segmentPrefix().isPresent() ? OptionalLong.empty() : OptionalLong.of(size),
        wanted -> attributes.tags().entrySet().containsAll(wanted.entrySet()));
  }

  /** A listing shows no tags, so this tells only whether the object is worth a closer look. */
  public static Candidate listed(Entry.OfObject entry) {
    return new Candidate(entry.name(), OptionalLong.of(entry.readSize()), wanted -> true);
  }

  /** A delete marker or an unfinished upload. */
  public static Candidate named(String name) {
    return new Candidate(name, OptionalLong.empty(), Map::isEmpty);
  }
}
