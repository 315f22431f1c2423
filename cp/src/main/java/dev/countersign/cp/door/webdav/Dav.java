package dev.countersign.cp.door.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.xml.Element;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Builds the elements of WebDAV's own namespace. */
final class Dav {
  private Dav() {}

  static Element element(String name, Element... children) {
    return element(name, List.of(children));
  }

  static Element element(String name, List<Element> children) {
    return Element.of(Element.DAV, name, children);
  }

  static Element text(String name, String text) {
    return Element.ofText(Element.DAV, name, text);
  }

  /** The children of this name. Others' elements of the same name are to be ignored. */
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
    new TreeMap<>(properties)
        .forEach(
            (status, list) -> {
              if (!list.isEmpty()
                  || (status == 200 && properties.values().stream().allMatch(List::isEmpty))) {
                parts.add(
                    element(
                        "propstat",
                        element("prop", list),
                        text("status", "HTTP/1.1 " + HttpResponseStatus.valueOf(status))));
              }
            });
    return element("response", parts);
  }
}
