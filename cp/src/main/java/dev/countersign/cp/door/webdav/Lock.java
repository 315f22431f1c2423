package dev.countersign.cp.door.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.PercentCoding;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * A write lock (RFC 4918 section 7).
 *
 * @param path see {@link DavPaths#key}
 * @param owner the client's {@code owner} element, or empty
 */
record Lock(
    String token,
    String path,
    boolean isFolder,
    boolean deep,
    boolean exclusive,
    String owner,
    Instant expiresAt) {
  boolean covers(String key) {
    return deep ? key.startsWith(path) : key.equals(path);
  }

  boolean conflictsWith(Lock other) {
    return (exclusive || other.exclusive) && (covers(other.path) || other.covers(path));
  }

  Element toXml(Instant now) {
    List<Element> parts =
        new ArrayList<>(
            List.of(
                Dav.element("locktype", Dav.element("write")),
                Dav.element("lockscope", Dav.element(exclusive ? "exclusive" : "shared")),
                Dav.text("depth", deep ? "infinity" : "0")));
    if (!owner.isEmpty()) {
      parts.add(Element.parse(owner.getBytes(UTF_8)));
    }
    String root =
        DavPaths.PREFIX
            + PercentCoding.encodePath(isFolder ? path : path.substring(0, path.length() - 1));
    parts.addAll(
        List.of(
            Dav.text(
                "timeout",
                "Second-"
                    + Math.max(1, Duration.between(now, expiresAt).plusMillis(500).toSeconds())),
            Dav.element("locktoken", Dav.text("href", token)),
            Dav.element("lockroot", Dav.text("href", root))));
    return Dav.element("activelock", parts);
  }
}
