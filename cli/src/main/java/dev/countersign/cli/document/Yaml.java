package dev.countersign.cli.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Text;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * The part of YAML 1.2 that means the same to every reader, as a JSON tree. So {@code no} and
 * {@code 010} are text, and repeated keys, merge keys, tags and a second document are refused.
 */
final class Yaml {
  /** A value, with the room that it takes each time an alias repeats it. */
  private record Anchored(JsonNode value, long size, int height) {}

  private final Iterator<Event> events;
  private final Map<Anchor, Anchored> anchors = new HashMap<>();
  private long size;

  private Yaml(String text) {
    // One buffer for the whole text, so that no surrogate pair is split between two.
    LoadSettings settings = LoadSettings.builder().setBufferSize(text.length() + 1).build();
    events = new Parse(settings).parseString(text).iterator();
  }

  static JsonNode parse(String text) {
    try {
      return new Yaml(text).onlyDocument();
    } catch (MarkedYamlEngineException e) {
      throw InvalidInputException.ofSyntax(
          at(e.getProblemMark()) + "malformed YAML: " + e.getProblem());
    } catch (YamlEngineException e) {
      throw InvalidInputException.ofSyntax("malformed YAML: " + e.getMessage());
    }
  }

  private JsonNode onlyDocument() {
    JsonNode found = null;
    while (events.hasNext()) {
      if (events.next().getEventId() == Event.ID.DocumentStart) {
        Event start = events.next();
        JsonNode document = value(start, 1);
        // A stray "---" at either end makes an empty document, which says nothing.
        if (!document.isNull()) {
          if (found != null) {
            throw invalid(start.getStartMark(), "a second document starts; a file holds one");
          }
          found = document;
        }
      }
    }
    if (found == null) {
      throw new InvalidInputException("the file is empty");
    }
    return found;
  }

  private JsonNode value(Event event, int depth) {
    if (event instanceof AliasEvent alias) {
      Anchored anchored = anchors.get(alias.getAlias());
      if (anchored == null) {
        throw invalid(
            event.getStartMark(),
            "the alias *" + alias.getAlias() + " has no finished anchor before it");
      }
      checkDepth(depth + anchored.height() - 1, event);
      grow(anchored.size(), event);
      return anchored.value();
    }
    long before = size;
    JsonNode value =
        event instanceof ScalarEvent text
            ? scalar(text)
            : collection((CollectionStartEvent) event, depth);
    ((NodeEvent) event)
        .getAnchor()
        .ifPresent(name -> anchors.put(name, new Anchored(value, size - before, height(value))));
    return value;
  }

  private JsonNode collection(CollectionStartEvent start, int depth) {
    checkDepth(depth, start);
    refuseTag(start.getTag(), start);
    grow(1, start);
    if (start.getEventId() == Event.ID.MappingStart) {
      return mapping(depth);
    }
    ArrayNode list = Json.array();
    for (Event next = events.next();
        next.getEventId() != Event.ID.SequenceEnd;
        next = events.next()) {
      list.add(value(next, depth + 1));
    }
    return list;
  }

  private JsonNode mapping(int depth) {
    ObjectNode object = Json.object();
    for (Event next = events.next();
        next.getEventId() != Event.ID.MappingEnd;
        next = events.next()) {
      if (!(next instanceof ScalarEvent key) || (key.isPlain() && key.getValue().equals("<<"))) {
        throw invalid(
            next.getStartMark(), "a key must be plain text; merge keys (<<) are not read");
      }
      grow(key.getValue().length(), key);
      if (object.replace(key.getValue(), value(events.next(), depth + 1)) != null) {
        throw invalid(
            key.getStartMark(), "the key \"" + Text.abridged(key.getValue()) + "\" is repeated");
      }
    }
    return object;
  }

  private JsonNode scalar(ScalarEvent event) {
    refuseTag(event.getTag(), event);
    String text = event.getValue();
    grow(text.length() + 1L, event);
    if (!event.isPlain()) {
      return TextNode.valueOf(text);
    }
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> NullNode.getInstance();
      case "true", "True", "TRUE" -> BooleanNode.TRUE;
      case "false", "False", "FALSE" -> BooleanNode.FALSE;
      // Nothing here is a fraction, so 1.10 stays the text that was written.
      default -> text.matches("0|-?[1-9][0-9]{0,17}") ? Json.parse(text) : TextNode.valueOf(text);
    };
  }

  private void grow(long more, Event where) {
    size += more;
    if (size > 2L * Documents.MAX_BYTES) {
      throw invalid(where.getStartMark(), "its aliases make the document too large");
    }
  }

  private static int height(JsonNode value) {
    return value.isContainerNode()
        ? 1 + value.valueStream().mapToInt(Yaml::height).max().orElse(0)
        : 0;
  }

  private static void checkDepth(int depth, Event where) {
    if (depth > Json.MAX_DEPTH) {
      throw invalid(where.getStartMark(), "a file may nest at most " + Json.MAX_DEPTH + " deep");
    }
  }

  private static void refuseTag(Optional<String> tag, Event event) {
    if (tag.isPresent()) {
      throw invalid(event.getStartMark(), "tags are not read; put text in quotes instead");
    }
  }

  private static InvalidInputException invalid(Optional<Mark> place, String complaint) {
    return new InvalidInputException(at(place) + complaint);
  }

  private static String at(Optional<Mark> place) {
    return place
        .map(mark -> "line %d, column %d: ".formatted(mark.getLine() + 1, mark.getColumn() + 1))
        .orElse("");
  }
}
