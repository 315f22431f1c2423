package dev.countersign.cp.store;

import java.util.Optional;

/**
 * Which names to list, in UTF-8 byte order. An empty string sets no bound and no delimiter.
 *
 * @param after the exclusive lower bound, also in a reversed listing
 * @param before the exclusive upper bound, also in a reversed listing
 * @param childrenOnly Swift's {@code path}: leave out subdirs, but keep objects that are named as
 *     one
 */
public record ListingQuery(
    String prefix,
    String delimiter,
    String after,
    String before,
    int limit,
    boolean reverse,
    boolean childrenOnly) {
  public static final int MAX_LIMIT = 10_000;

  public static ListingQuery ofPrefix(String prefix, int limit) {
    return new ListingQuery(prefix, "", "", "", limit, false, false);
  }

  /** One page of what lies directly in a folder. */
  public static ListingQuery ofFolder(String folder, String after, int limit) {
    return new ListingQuery(folder, "/", after, "", limit, false, false);
  }

  public ListingQuery withLimit(int other) {
    return new ListingQuery(prefix, delimiter, after, before, other, reverse, childrenOnly);
  }

  public ListingQuery withAfter(String other) {
    return new ListingQuery(prefix, delimiter, other, before, limit, reverse, childrenOnly);
  }

  /** The subdir that the name is rolled up into, if any. */
  public Optional<String> subdirOf(String name) {
    int at =
        delimiter.isEmpty() || !name.startsWith(prefix)
            ? -1
            : name.indexOf(delimiter, prefix.length());
    return at < 0 ? Optional.empty() : Optional.of(name.substring(0, at + delimiter.length()));
  }
}
