package dev.countersign.cp.door.browser;

import dev.countersign.cp.name.Name;
import dev.countersign.protocol.PercentCoding;
import java.util.regex.Pattern;

/** The addresses of the file pages. */
final class Links {
  static final String PREFIX = "/files/";

  private static final Pattern DOT_SEGMENT = Pattern.compile("/\\.\\.?(/|\\z)");

  private Links() {}

  /** A name with a . or .. segment has its slashes encoded, or a browser would resolve it. */
  static String to(Name name) {
    return PREFIX
        + (DOT_SEGMENT.matcher(name.path()).find()
            ? PercentCoding.encode(name.path())
            : PercentCoding.encodePath(name.path()));
  }
}
