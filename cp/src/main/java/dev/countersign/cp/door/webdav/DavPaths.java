package dev.countersign.cp.door.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import java.net.URL;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names as WebDAV's paths, which clients tidy, so that not every object's name can be one. */
final class DavPaths {
  static final String PREFIX = "/dav/";

  private static final Pattern UNTIDY = Pattern.compile("//|/\\.\\.?(/|\\z)");
  private static final Pattern URL = Pattern.compile("(?:https?://([^/]*))?(/.*)");

  private DavPaths() {}

  static Name parse(String rawPath) {
    String path = Name.decode(rawPath);
    if (rawPath.contains("#") || UNTIDY.matcher(path).find()) {
      throw new InvalidInputException(
          "a WebDAV path has no fragment, and no part that is empty, . or ..");
    }
    return Name.parse(path.substring(PREFIX.length()));
  }

  /**
   * The name that a URL or an absolute path gives, if it lies in this door. The host is not looked
   * at.
   */
  static Optional<Name> ofUrl(String url) {
    Matcher parts = URL.matcher(url);
    return parts.matches() && parts.group(2).startsWith(PREFIX)
        ? Optional.of(parse(parts.group(2)))
        : Optional.empty();
  }

  /** The URL's host with no port; empty for a path. */
  static Optional<String> hostOf(String url) {
    Matcher parts = URL.matcher(url);
    return parts.matches()
        ? Optional.ofNullable(parts.group(1))
            .map(host -> host.replaceFirst(":[0-9]*\\z", "").toLowerCase(Locale.ROOT))
        : Optional.empty();
  }

  static boolean canShow(Name name) {
    return !UNTIDY.matcher(name.path()).find();
  }

  static String href(Name name) {
    return PREFIX + PercentCoding.encodePath(name.path());
  }

  /** The name without a folder's slash. */
  static Name asFile(Name name) {
    return name.withObject(name.object().replaceFirst("/\\z", ""));
  }
}
