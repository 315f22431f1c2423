package dev.countersign.cp.store;

/**
 * Which versions to list: names in UTF-8 byte order, and each name's versions from the newest to
 * the oldest. An empty string sets no bound and no delimiter.
 *
 * @param after the name or subdir that the last page ended with
 * @param afterVersion the version of that name that the last page ended with, which may have been
 *     removed since; if empty, all of that name's versions are skipped
 */
public record VersionQuery(
    String prefix, String delimiter, String after, String afterVersion, int limit) {
  public static VersionQuery ofPrefix(String prefix, int limit) {
    return new VersionQuery(prefix, "", "", "", limit);
  }

  /** The query for the page that follows this entry. */
  public VersionQuery following(VersionEntry last) {
    String id = last instanceof VersionEntry.OfVersion version ? version.versionId() : "";
    return new VersionQuery(prefix, delimiter, last.name(), id, limit);
  }

  /** Whether the page starts with the older versions of the name {@link #after}. */
  public boolean resumesName() {
    return !afterVersion.isEmpty() && after.startsWith(prefix) && names().subdirOf(after).isEmpty();
  }

  /** The names that come after {@link #after}. */
  public ListingQuery names() {
    return new ListingQuery(prefix, delimiter, after, "", limit, false, false);
  }
}
