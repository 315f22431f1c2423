package dev.countersign.cp.store.swift;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Keeps everyone out of the archives of {@code X-Versions-Location} and {@code X-History-Location}.
 * They are ordinary containers, where an object's guards do not cover its old versions. Nothing
 * marks such a container but the names in it.
 */
record LegacyVersions(SwiftLink swift) {
  /** The length of the object's name in hex, that name, and a timestamp. */
  private static final Pattern ARCHIVED =
      Pattern.compile("([0-9a-f]{3})(.+)/[0-9]{10}\\.[0-9]{5}(_[0-9a-f]{16})?", Pattern.DOTALL);

  private static final int SAMPLED = 100;

  static void refuseIfArchived(String object) {
    if (isArchived(object)) {
      throw new Conflict(
          "this name is that of an old version in Swift's archive, which is not served");
    }
  }

  /**
   * Refuses to list an archive. Even an empty page tells something of its names, so a query that
   * reaches the range of archived names is checked against a sample of that range.
   */
  Uni<?> refuseIfArchive(Name container, ListingQuery query, List<Entry> listed) {
    refuseIfAnyArchived(listed);
    boolean comesNear =
        Stream.concat(
                Stream.of(query.prefix(), query.after(), query.before()),
                listed.stream().filter(Entry.Subdir.class::isInstance).map(Entry::name))
            .anyMatch(name -> !name.isEmpty() && name.charAt(0) >= '0' && name.charAt(0) <= '3');
    if (!comesNear) {
      return Uni.createFrom().voidItem();
    }
    ListingQuery sample = new ListingQuery("", "", "0", "4", SAMPLED, false, false);
    return new SwiftListing(swift, RemoteStores.path(container), sample)
        .fetch()
        .invoke(LegacyVersions::refuseIfAnyArchived);
  }

  private static void refuseIfAnyArchived(List<Entry> entries) {
    if (entries.stream().anyMatch(entry -> isArchived(entry.name()))) {
      throw new Conflict("this container is Swift's archive of old versions, which is not served");
    }
  }

  /** Swift counts the name's bytes under Python 2, and its characters under Python 3. */
  private static boolean isArchived(String object) {
    Matcher parts = ARCHIVED.matcher(object);
    if (!parts.matches()) {
      return false;
    }
    int length = Integer.parseInt(parts.group(1), 16);
    String name = parts.group(2);
    return length == name.getBytes(UTF_8).length || length == name.codePointCount(0, name.length());
  }
}
