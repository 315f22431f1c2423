package dev.countersign.client;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Text;

/** Names in the JSON routes' paths. */
final class PathSegments {
  private PathSegments() {}

  /** Those routes resolve dots and slashes, so such a name would address something else. */
  static String of(String name) {
    if (name.matches("\\.{0,2}") || name.contains("/")) {
      throw new InvalidInputException("\"" + Text.abridged(name) + "\" cannot be a name");
    }
    return "/" + PercentCoding.encode(name);
  }
}
