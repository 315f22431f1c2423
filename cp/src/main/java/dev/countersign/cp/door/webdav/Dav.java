package dev.countersign.cp.door.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import javax.xml.namespace.QName;

/** Reads and builds the elements of WebDAV's own namespace. */
final class Dav {
  private Dav() {}

  /** A request's body, if it has one. Its root must be this element of WebDAV's. */
  static Optional<Element> parse(byte[] body, String root) {
    if (body.length == 0) {
      return Optional.empty();
    }
    Element element = Element.parse(body);
    if (!element.qualifiedName().equals(new QName(Element.DAV, root))) {
      throw new InvalidInputException("the XML's root must be DAV:" + root);
    }
    return Optional.of(element);
  }

  static Element element(String name, Element... children) {
    return element(name, List.of(children));
  }

  static Element element(String name, List<Element> children) {
    return Element.of(Element.DAV, name, children);
  }

  static Element text(String name, String text) {
    return Element.ofText(Element.DAV, name, text);
  }

  /** The children of this name in WebDAV's namespace. Those in any other must be ignored. */
  static List<Element> in(Element parent, String name) {
    return parent.all(name).stream()
        .filter(child -> child.namespace().equals(Element.DAV))
        .toList();
  }

  /** A property's name with no value. */
  static Element emptied(Element property) {
    return Element.of(property.namespace(), property.name(), List.of());
  }

  /** One resource's part of a 207, with its properties by status. */
  static Element response(Name name, Map<Integer, List<Element>> properties) {
    List<Element> parts = new ArrayList<>(List.of(text("href", DavPaths.href(name))));
    // A response needs at least one propstat, even if that is empty.
    boolean hasNone = properties.values().stream().allMatch(List::isEmpty);
    new TreeMap<>(properties)
        .forEach(
            (status, list) -> {
              if (!list.isEmpty() || (status == 200 && hasNone)) {
                parts.add(propstat(status, list));
              }
            });
    return element("response", parts);
  }

  private static Element propstat(int status, List<Element> properties) {
    return element(
        "propstat",
        element("prop", properties),
        text("status", "HTTP/1.1 " + HttpResponseStatus.valueOf(status)));
  }
}
