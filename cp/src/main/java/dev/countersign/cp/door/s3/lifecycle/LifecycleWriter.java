package dev.countersign.cp.door.s3.lifecycle;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.door.s3.S3Answers;
import dev.countersign.cp.door.s3.Tags;
import dev.countersign.cp.objects.lifecycle.Filter;
import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.lifecycle.Rule;
import dev.countersign.protocol.Json;

/** Writes rules as the members of S3's lifecycle configuration. */
final class LifecycleWriter {
  private LifecycleWriter() {}

  static ObjectNode write(Lifecycle lifecycle) {
    ObjectNode xml = Json.object();
    ArrayNode rules = xml.putArray("Rule");
    lifecycle.rules().forEach(rule -> write(rule, rules.addObject()));
    return xml;
  }

  private static void write(Rule rule, ObjectNode xml) {
    xml.put("ID", rule.id());
    if (rule.barePrefix()) {
      xml.put("Prefix", rule.filter().prefix().orElse(""));
    } else {
      xml.set("Filter", filter(rule.filter()));
    }
    xml.put("Status", rule.enabled() ? "Enabled" : "Disabled");
    rule.expiration().ifPresent(when -> write(when, xml.putObject("Expiration")));
    rule.noncurrent().ifPresent(when -> write(when, xml.putObject("NoncurrentVersionExpiration")));
    rule.uploadDays()
        .ifPresent(
            days ->
                xml.putObject("AbortIncompleteMultipartUpload").put("DaysAfterInitiation", days));
  }

  private static ObjectNode filter(Filter filter) {
    ObjectNode conditions = Json.object();
    filter.prefix().ifPresent(prefix -> conditions.put("Prefix", prefix));
    if (!filter.tags().isEmpty()) {
      conditions.set("Tag", Tags.toXml(filter.tags()));
    }
    filter.largerThan().ifPresent(size -> conditions.put("ObjectSizeGreaterThan", size));
    filter.smallerThan().ifPresent(size -> conditions.put("ObjectSizeLessThan", size));
    return conditions.size() > 1 || filter.tags().size() > 1
        ? Json.object().set("And", conditions)
        : conditions;
  }

  private static void write(Rule.Expiration expiration, ObjectNode xml) {
    expiration.days().ifPresent(days -> xml.put("Days", days));
    expiration.date().ifPresent(date -> xml.put("Date", S3Answers.time(date)));
    if (xml.isEmpty()) {
      xml.put("ExpiredObjectDeleteMarker", expiration.loneMarkers());
    }
  }

  private static void write(Rule.NoncurrentExpiration expiration, ObjectNode xml) {
    xml.put("NoncurrentDays", expiration.days());
    if (expiration.keep() > 0) {
      xml.put("NewerNoncurrentVersions", expiration.keep());
    }
  }
}
