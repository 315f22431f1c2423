package dev.countersign.cli.migrate;

import dev.countersign.cli.s3.S3Version;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.List;

/**
 * Finds the versions of one name that are still to be copied. A copy has another id and another
 * time than its source, so it is known by its content and by its place in the history.
 */
final class Backlog {
  /** Whether a copy whose ETag differs can still be this version's. */
  @FunctionalInterface
  interface Doubt {
    boolean isCopy(S3Version source, S3Version copy) throws IOException;
  }

  private Backlog() {}

  /** Both histories start with their oldest version, and so does the answer. */
  static List<S3Version> of(List<S3Version> source, List<S3Version> copies, Doubt doubt)
      throws IOException {
    int found = 0;
    for (S3Version copy : copies) {
      if (found < source.size() && isCopy(source.get(found), copy, doubt)) {
        found++;
      }
    }
    // Something else has been written on top, so the source's current version goes on top again.
    if (found == source.size()
        && !isCopy(source.get(found - 1), copies.get(copies.size() - 1), doubt)) {
      found--;
    }
    return source.subList(found, source.size());
  }

  /** A current version that is newer than its copy may have other metadata. */
  private static boolean isCopy(S3Version source, S3Version copy, Doubt doubt) throws IOException {
    // Some servers list whole seconds.
    boolean isNewer = source.modified().truncatedTo(ChronoUnit.SECONDS).isAfter(copy.modified());
    if (source.isDeleteMarker() != copy.isDeleteMarker() || (source.isLatest() && isNewer)) {
      return false;
    }
    return (source.size() == copy.size() && source.etag().equals(copy.etag()))
        || doubt.isCopy(source, copy);
  }
}
