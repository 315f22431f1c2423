package dev.countersign.cp.store.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.remote.Remote;
import java.text.Normalizer;
import java.util.stream.Stream;

/**
 * Objects as files. A name that a server might take for another is refused, as guards would not.
 */
final class DavNames {
  static final String RESERVED = ".countersign-";

  /** The file that stands for an object whose name ends in a slash. */
  static final String FOLDER_MARK = RESERVED + "folder";

  private DavNames() {}

  /** The decoded path of a container or an object, below the share. */
  static String pathOf(Name name) {
    String path = name.inAccount();
    if (!Stream.of(path.substring(1).replaceFirst("/\\z", "").split("/", -1))
        .allMatch(DavNames::isPlain)) {
      throw Remote.refusedName(
          "have a part that is empty, . or .., has over 255 bytes, a backslash or a space at either end, is not in Unicode NFC, or starts with "
              + RESERVED);
    }
    return path.endsWith("/") ? path + FOLDER_MARK : path;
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
