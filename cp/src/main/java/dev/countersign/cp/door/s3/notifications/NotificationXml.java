package dev.countersign.cp.door.s3.notifications;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.objects.events.NotificationRule;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/**
 * A bucket's notification rules to and from S3's XML. A queue, a topic and a function are all a
 * webhook here, whose URL stands where S3 has an ARN.
 */
final class NotificationXml {
  static final String ROOT = "NotificationConfiguration";
  static final int MAX_BYTES = 64 * 1024;

  private static final int MAX_RULES = 100;
  private static final int MAX_ID_LENGTH = 255;
  private static final String SUFFIX = "Configuration";

  private NotificationXml() {}

  static List<NotificationRule> read(Element configuration) {
    if (configuration.children().size() > MAX_RULES) {
      throw S3Error.INVALID_ARGUMENT.exception("a bucket may have at most " + MAX_RULES + " rules");
    }
    List<NotificationRule> rules =
        configuration.children().stream().map(NotificationXml::rule).toList();
    if (rules.stream().map(NotificationRule::id).distinct().count() < rules.size()) {
      throw S3Error.INVALID_ARGUMENT.exception("two rules have the same Id");
    }
    return rules;
  }

  static ObjectNode members(List<NotificationRule> rules) {
    ObjectNode members = Json.object();
    for (NotificationRule rule : rules) {
      ObjectNode each = members.withArrayProperty(rule.kind() + SUFFIX).addObject();
      each.put("Id", rule.id()).put(rule.kind(), rule.url());
      each.set("Event", Json.strings(rule.events()));
      ArrayNode filters = Json.array();
      addFilter(filters, "Prefix", rule.prefix());
      addFilter(filters, "Suffix", rule.suffix());
      if (!filters.isEmpty()) {
        each.putObject("Filter").putObject("S3Key").set("FilterRule", filters);
      }
    }
    return members;
  }

  private static void addFilter(ArrayNode filters, String name, String value) {
    if (!value.isEmpty()) {
      filters.addObject().put("Name", name).put("Value", value);
    }
  }

  private static NotificationRule rule(Element rule) {
    String kind = kindOf(rule);
    Set<String> known = Set.of("Id", kind, "Event", "Filter");
    if (rule.all(kind).size() != 1
        || rule.first("Event").isEmpty()
        || !rule.children().stream().map(Element::name).allMatch(known::contains)) {
      throw S3Error.MALFORMED_XML.exception(
          "a %s needs one %s and an Event, and may have only Id and Filter besides"
              .formatted(rule.name(), kind));
    }
    Map<String, String> filters = filters(rule);
    return new NotificationRule(
        id(rule.text("Id")),
        kind,
        rule.text(kind).strip(),
        rule.all("Event").stream().map(NotificationXml::event).toList(),
        filters.getOrDefault("prefix", ""),
        filters.getOrDefault("suffix", ""));
  }

  private static String kindOf(Element rule) {
    return switch (rule.name()) {
      case "QueueConfiguration", "TopicConfiguration", "CloudFunctionConfiguration" ->
          rule.name().replace(SUFFIX, "");
      case "EventBridgeConfiguration" ->
          throw S3Error.NOT_IMPLEMENTED.exception("events go only to webhooks, not to EventBridge");
      default ->
          throw S3Error.MALFORMED_XML.exception(
              ROOT + " cannot hold " + Text.abridged(rule.name()));
    };
  }

  private static String id(String given) {
    if (given.length() > MAX_ID_LENGTH) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "a rule's Id may have at most " + MAX_ID_LENGTH + " characters");
    }
    return given.isEmpty() ? UUID.randomUUID().toString() : given;
  }

  private static String event(Element event) {
    String pattern = event.text().strip();
    if (!EventType.isKnown(pattern)) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "the CP sends no event %s, but those of s3:ObjectCreated:*, s3:ObjectRemoved:*, s3:ObjectTagging:* and s3:LifecycleExpiration:*"
              .formatted(Text.abridged(pattern)));
    }
    return pattern;
  }

  private static Map<String, String> filters(Element rule) {
    Map<String, String> filters = new HashMap<>();
    for (Element filter : only("FilterRule", only("S3Key", rule.all("Filter")))) {
      String name = filter.text("Name").strip().toLowerCase(Locale.ROOT);
      if (!name.matches("prefix|suffix") || filters.put(name, filter.text("Value")) != null) {
        throw S3Error.INVALID_ARGUMENT.exception("a Filter may have one prefix and one suffix");
      }
    }
    return filters;
  }

  /** The children of these elements. A filter that was ignored would let too much through. */
  private static List<Element> only(String name, List<Element> parents) {
    List<Element> children = parents.stream().flatMap(each -> each.children().stream()).toList();
    if (!children.stream().allMatch(child -> child.name().equals(name))) {
      throw S3Error.MALFORMED_XML.exception("a Filter holds only an S3Key with FilterRules");
    }
    return children;
  }
}
