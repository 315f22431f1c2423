package dev.countersign.cp.store.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.remote.RemoteStores;
import java.text.Normalizer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Objects as files. A name that a server might take for another is refused, as guards would not.
 */
final class DavNames {
  static final String RESERVED = ".countersign-";

  /** The file that stands for an object whose name ends in a slash. */
  static final String FOLDER_MARK = RESERVED + "folder";

  private static final Pattern SERVERS_OWN = Pattern.compile("/\\.(davfs\\.|sabredav(/|\\z))");
  private static final Pattern APACHES_OWN = Pattern.compile("/\\.(ht|DAV(/|\\z))");

  private DavNames() {}

  /** The decoded path of a container or an object, below the share. */
  static String pathOf(Name name) {
    String path = name.inAccount();
    if (!Stream.of(path.substring(1).replaceFirst("/\\z", "").split("/", -1))
        .allMatch(DavNames::isPlain)) {
      throw RemoteStores.refusedName(
          "have a part that is empty, . or .., has over 255 bytes, a backslash or a space at either end, is not in Unicode NFC, or starts with "
              + RESERVED);
    }
    return path.endsWith("/") ? path + FOLDER_MARK : path;
  }

  /** Refuses a new name that no listing would show, since its folder would then seem empty. */
  static void checkListed(Name name, boolean hidesDots) {
    if (hidesDots && name.inAccount().contains("/.")) {
      throw RemoteStores.refusedName("have a part that starts with a dot");
    }
    if (SERVERS_OWN.matcher(name.inAccount()).find()) {
      throw RemoteStores.refusedName("have a part that is .sabredav or starts with .davfs.");
    }
  }

  static boolean isReservedByApache(String path) {
    return APACHES_OWN.matcher(path).find();
  }

  static boolean isPlain(String part) {
    return !part.matches("\\.{0,2}")
        && part.equals(part.strip())
        && !part.startsWith(RESERVED)
        && part.getBytes(UTF_8).length <= 255
        && part.chars().noneMatch(c -> c == '\\' || Character.isISOControl(c))
        && Normalizer.isNormalized(part, Normalizer.Form.NFC);
  }

  static String parentOf(String path) {
    return path.substring(0, path.lastIndexOf('/'));
  }
}
