package dev.countersign.acp.policy.review;

import dev.countersign.acp.identity.Names;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The known users, groups or sources, to be found by their name or by something like it. */
final class NameIndex {
  private final Set<String> directories;
  private final List<String> names = new ArrayList<>();
  private final Set<String> compared = new HashSet<>();

  /** Made when first needed, which for most policies is never. */
  private @Nullable Map<String, List<String>> byFolded;

  NameIndex(Collection<String> known, Set<String> directories) {
    this.directories = directories;
    known.forEach(this::add);
  }

  void add(String name) {
    if (compared.add(asCompared(name))) {
      names.add(name);
      if (byFolded != null) {
        file(byFolded, name);
      }
    }
  }

  boolean has(String name) {
    return compared.contains(asCompared(name));
  }

  /** A directory takes Alice and alice for one name, and a DN has several spellings. */
  String asCompared(String name) {
    return directories.contains(Names.sourceOf(name)) ? Names.directoryGroup(name) : name;
  }

  /** Those that differ in no letter, or by a mail domain, or that list this name among others. */
  Stream<String> alike(String name) {
    Stream<String> withoutDomain =
        filedUnder(beforeDomain(name)).filter(known -> !known.contains("@"));
    return Stream.concat(filedUnder(name), withoutDomain).distinct();
  }

  /** It goes through all names, so the caller bounds how often it asks. */
  Optional<String> byTypo(String name, Predicate<String> eligible) {
    String folded = Spelling.folded(name);
    return index().entrySet().stream()
        .filter(entry -> Spelling.differByTypo(folded, entry.getKey()))
        .flatMap(entry -> entry.getValue().stream())
        .filter(eligible)
        .findFirst();
  }

  private Stream<String> filedUnder(String name) {
    return index().getOrDefault(Spelling.folded(name), List.of()).stream();
  }

  private Map<String, List<String>> index() {
    if (byFolded == null) {
      Map<String, List<String>> index = new LinkedHashMap<>();
      names.forEach(name -> file(index, name));
      byFolded = index;
    }
    return byFolded;
  }

  private static void file(Map<String, List<String>> index, String name) {
    // The commas in a distinguished name do not make it a list.
    List<String> listed = Names.isDn(name) ? List.of() : Spelling.listed(name);
    Stream.concat(Stream.of(name, beforeDomain(name)), listed.stream())
        .distinct()
        .map(Spelling::folded)
        .forEach(key -> index.computeIfAbsent(key, any -> new ArrayList<>(1)).add(name));
  }

  private static String beforeDomain(String name) {
    return name.indexOf('@') > 0 ? name.substring(0, name.indexOf('@')) : name;
  }
}
