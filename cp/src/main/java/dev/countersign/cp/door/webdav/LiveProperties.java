package dev.countersign.cp.door.webdav;

import dev.countersign.cp.door.Etags;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.xml.Element;
import java.time.Instant;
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

  static List<Element> of(Resource resource, List<Lock> locks, Instant now) {
    // A folder has no time of its own, and some clients cannot do without one.
    Instant modified = Timestamps.wholeSecond(resource.modified().orElse(Instant.EPOCH));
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
                discovery(
                    locks.stream()
                        .filter(lock -> lock.covers(DavPaths.key(resource.name())))
                        .toList(),
                    now)));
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
    return Dav.element("lockdiscovery", locks.stream().map(lock -> lock.toXml(now)).toList());
  }
}
