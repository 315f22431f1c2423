package dev.countersign.cp.objects.events;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Version;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;

/** What a change turned out to do. */
record Event(EventType type, Name name, Optional<String> versionId, Optional<ObjectInfo> object) {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  static Event of(EventType type, Name name, ObjectInfo object) {
    Optional<String> versionId =
        Optional.of(object.versionId()).filter(id -> !id.equals(Version.NULL_ID));
    return new Event(type, name, versionId, Optional.of(object));
  }

  static Event ofName(EventType type, Name name, Optional<String> versionId) {
    return new Event(type, name, versionId, Optional.empty());
  }

  /**
   * S3's message. The members in which S3 names the caller stay, since strict parsers need them,
   * but they are empty.
   */
  String toJson(String changeId, String ruleId, Instant time) {
    ObjectNode message = Json.object();
    ObjectNode record =
        message
            .putArray("Records")
            .addObject()
            .put("eventVersion", "2.1")
            .put("eventSource", "aws:s3")
            .put("awsRegion", "us-east-1")
            .put("eventTime", TIME.format(time))
            .put("eventName", type.eventName());
    record.putObject("userIdentity").put("principalId", "");
    record.putObject("requestParameters").put("sourceIPAddress", "");
    record.putObject("responseElements").put("x-amz-request-id", changeId).put("x-amz-id-2", "");
    ObjectNode s3 =
        record.putObject("s3").put("s3SchemaVersion", "1.0").put("configurationId", ruleId);
    s3.putObject("bucket")
        .put("name", name.container())
        .put("arn", "arn:aws:s3:::" + name.container())
        .putObject("ownerIdentity")
        .put("principalId", name.account());
    s3.set("object", objectJson(time));
    return message.toString();
  }

  private ObjectNode objectJson(Instant time) {
    ObjectNode json =
        Json.object().put("key", PercentCoding.encodePath(name.object()).replace("%20", "+"));
    object.ifPresent(
        stored -> {
          Optional<Attributes.Whole> whole = stored.attributes().whole();
          json.put("size", whole.map(Attributes.Whole::size).orElse(stored.size()));
          json.put("eTag", whole.map(Attributes.Whole::etag).orElse(stored.entityTag()));
        });
    versionId.ifPresent(id -> json.put("versionId", id));
    return json.put("sequencer", "%016X".formatted(ChronoUnit.MICROS.between(Instant.EPOCH, time)));
  }
}
