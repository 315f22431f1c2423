package dev.countersign.cp.door.browser;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.web.Visit;
import java.util.regex.Pattern;

/** The addresses of the file pages. */
final class Links {
  static final String PREFIX = "/files/";

  private static final Pattern DOT_SEGMENT = Pattern.compile("/\\.\\.?(/|\\z)");

  private Links() {}

  /** A browser resolves dots, but not between encoded slashes. */
  static String to(Name name) {
    return PREFIX
        + (DOT_SEGMENT.matcher(name.path()).find()
            ? PercentCoding.encode(name.path())
            : PercentCoding.encodePath(name.path()));
  }

  /** What every page about a name shows: the name, its link, and the folders above it. */
  static ObjectNode describe(Visit visit, Name name) {
    ObjectNode model = entry(visit, name).put("up", to(name.parent()));
    ArrayNode crumbs = model.putArray("crumbs");
    for (Name above = name; !above.isAccount(); above = above.parent()) {
      crumbs.insertObject(0).put("name", label(above.parent())).put("href", to(above.parent()));
    }
    return model;
  }

  static ObjectNode entry(Visit visit, Name name) {
    return Json.object()
        .put("name", label(name))
        .put("href", to(name))
        .put("link", visit.origin() + to(name))
        .put("isFolder", name.isFolder());
  }

  private static String label(Name name) {
    return name.last().isEmpty() ? "(no name)" : name.last();
  }
}
