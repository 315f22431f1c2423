package dev.countersign.cp.door.webdav;

import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.xml.namespace.QName;

/**
 * The body of a PROPFIND.
 *
 * @param names the properties that it asks for; empty if it asks for all
 */
record PropertyQuery(Optional<List<Element>> names, boolean withValues) {
  static PropertyQuery parse(Optional<Element> body) {
    if (body.isEmpty() || !Dav.in(body.get(), "allprop").isEmpty()) {
      return new PropertyQuery(Optional.empty(), true);
    }
    if (!Dav.in(body.get(), "propname").isEmpty()) {
      return new PropertyQuery(Optional.empty(), false);
    }
    Element prop =
        Dav.in(body.get(), "prop").stream()
            .findFirst()
            .orElseThrow(
                () -> new InvalidInputException("propfind must hold prop, allprop or propname"));
    // A name that stood many times would multiply its value in the answer.
    return new PropertyQuery(
        Optional.of(prop.children().stream().map(Dav::emptied).distinct().toList()), true);
  }

  /**
   * The answer for a resource with these properties, by status. Of two with one name, the later
   * counts.
   */
  Map<Integer, List<Element>> select(List<Element> properties) {
    Map<QName, Element> all = new LinkedHashMap<>();
    for (Element property : properties) {
      all.put(property.qualifiedName(), withValues ? property : Dav.emptied(property));
    }
    if (names.isEmpty()) {
      return Map.of(200, List.copyOf(all.values()));
    }
    List<Element> found =
        names.get().stream()
            .map(name -> all.get(name.qualifiedName()))
            .filter(Objects::nonNull)
            .toList();
    List<Element> missing =
        names.get().stream().filter(name -> !all.containsKey(name.qualifiedName())).toList();
    return Map.of(200, found, 404, missing);
  }
}
