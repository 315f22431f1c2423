package dev.countersign.cp.door.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.door.Etags;
import dev.countersign.cp.objects.dav.Lock;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.xml.Element;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The properties that the CP keeps itself. */
final class LiveProperties {
  private static final Set<String> NAMES =
      Set.of(
          "resourcetype",
          "getcontentlength",
          "getcontenttype",
          "getetag",
          "getlastmodified",
          "creationdate",
          "supportedlock",
          "lockdiscovery");
  private static final Element SUPPORTED_LOCKS =
      Dav.element(
          "supportedlock",
          Stream.of("exclusive", "shared")
              .map(
                  scope ->
                      Dav.element(
                          "lockentry",
                          Dav.element("lockscope", Dav.element(scope)),
                          Dav.element("locktype", Dav.element("write"))))
              .toList());

  private LiveProperties() {}

  static boolean isProtected(Element property) {
    return property.namespace().equals(Element.DAV) && NAMES.contains(property.name());
  }

  /** {@code locks} are those that cover the resource. */
  static List<Element> of(Resource resource, List<Lock> locks, Instant now) {
    // A folder has no time of its own, and some clients cannot do without one.
    Instant modified = resource.modified().orElse(Instant.EPOCH).truncatedTo(ChronoUnit.SECONDS);
    List<Element> properties =
        new ArrayList<>(
            List.of(
                resource.isFolder()
                    ? Dav.element("resourcetype", Dav.element("collection"))
                    : Dav.element("resourcetype"),
                Dav.text("displayname", resource.name().last()),
                Dav.text("getlastmodified", Timestamps.http(modified)),
                Dav.text("creationdate", modified.toString()),
                SUPPORTED_LOCKS,
                discovery(locks, now)));
    if (!resource.isFolder()) {
      properties.addAll(
          List.of(
              Dav.text("getcontentlength", Long.toString(resource.size())),
              Dav.text("getcontenttype", resource.contentType()),
              Dav.text("getetag", Etags.quoted(resource.etag()))));
    }
    return properties;
  }

  static Element discovery(List<Lock> locks, Instant now) {
    return Dav.element("lockdiscovery", locks.stream().map(lock -> activeLock(lock, now)).toList());
  }

  private static Element activeLock(Lock lock, Instant now) {
    long secondsLeft =
        Math.max(1, Duration.between(now, lock.expiresAt()).plusMillis(500).toSeconds());
    List<Element> parts = new ArrayList<>();
    parts.add(Dav.element("locktype", Dav.element("write")));
    parts.add(Dav.element("lockscope", Dav.element(lock.exclusive() ? "exclusive" : "shared")));
    parts.add(Dav.text("depth", lock.deep() ? "infinity" : "0"));
    if (!lock.owner().isEmpty()) {
      parts.add(Element.parse(lock.owner().getBytes(UTF_8)));
    }
    parts.add(Dav.text("timeout", "Second-" + secondsLeft));
    parts.add(Dav.element("locktoken", Dav.text("href", lock.token())));
    parts.add(Dav.element("lockroot", Dav.text("href", DavPaths.href(lock.root()))));
    return Dav.element("activelock", parts);
  }
}
