package dev.countersign.cp.store.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A file or a folder, by the last part of its path.
 *
 * @param size negative if the share does not tell it
 */
record DavEntry(String name, boolean isFolder, long size, Instant modified, String version) {
  /** Reads one response of a 207. It is empty if that says that there is no such thing. */
  static Optional<DavEntry> of(Element response) {
    if (hasStatus(response, "404")) {
      return Optional.empty();
    }
    List<Element> parts = response.all("propstat");
    Element found =
        Element.of(
            "",
            "",
            parts.stream()
                .filter(part -> hasStatus(part, "200"))
                .flatMap(part -> part.all("prop").stream())
                .flatMap(properties -> properties.children().stream())
                .toList());
    boolean isFolder =
        found.first("resourcetype").flatMap(type -> type.first("collection")).isPresent();
    boolean isFile =
        found.first("resourcetype").or(() -> found.first("getcontentlength")).isPresent()
            && parts.stream().allMatch(part -> hasStatus(part, "200|404"));
    if (!isFolder && !isFile) {
      throw new InvalidInputException("it reports a failure for an entry, or no properties");
    }
    String last = pathIn(response).replaceFirst("/\\z", "").replaceFirst("(?s).*/", "");
    String length = found.text("getcontentlength").strip();
    long size = length.matches("[0-9]{1,18}") ? Long.parseLong(length) : -1;
    Instant modified = RemoteStores.date(found.text("getlastmodified"));
    String etag = RemoteStores.version(found.text("getetag").strip());
    return Optional.of(
        new DavEntry(
            new String(PercentCoding.decode(last.getBytes(UTF_8)), UTF_8),
            isFolder,
            size,
            modified,
            etag.isEmpty() ? versionWithoutEtag(modified, size) : etag));
  }

  void requireVersion(String expected) {
    if (!version.equals(expected)) {
      throw new ObjectChanged();
    }
  }

  static String pathIn(Element response) {
    return response.text("href").strip().replaceFirst("^https?://[^/]*", "");
  }

  static String versionWithoutEtag(Instant modified, long size) {
    return modified.getEpochSecond() + "-" + size;
  }

  private static boolean hasStatus(Element element, String codes) {
    return element.text("status").strip().matches("(?s)\\S+\\s+(" + codes + ")(\\s.*)?");
  }
}
