package dev.countersign.cp.door.s3.versions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.door.s3.LockHeaders;
import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.door.s3.S3Exception;
import dev.countersign.cp.objects.Protections;
import dev.countersign.cp.store.DefaultRetention;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Json;
import java.time.Instant;
import java.time.Period;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The documents of versioning and object lock, to and from the store's types. */
final class VersioningXml {
  static final int MAX_BYTES = 4096;

  static final String STATUS = "VersioningConfiguration";
  static final String LOCK = "ObjectLockConfiguration";
  static final String RETENTION = "Retention";
  static final String LEGAL_HOLD = "LegalHold";

  private static final int MAX_DAYS = 365 * Protections.MAX_YEARS;

  private VersioningXml() {}

  static UnaryOperator<Versioning> statusChange(Element body) {
    // MinIO has further members, such as prefixes that are to have no versions.
    only(body, "Status", "MfaDelete", "MFADelete");
    String secondFactor = text(body, "MfaDelete") + text(body, "MFADelete");
    if (!secondFactor.matches("|Disabled")) {
      throw S3Error.NOT_IMPLEMENTED.exception(
          "the CP knows no person, and so no second factor; removing a version needs manage");
    }
    return switch (text(body, "Status")) {
      case "Enabled" -> Versioning::enabled;
      case "Suspended" -> Versioning::suspended;
      default -> throw malformed("Status must be Enabled or Suspended");
    };
  }

  static ObjectNode ofStatus(Versioning versioning) {
    return versioning.hasHistory()
        ? Json.object().put("Status", versioning.isEnabled() ? "Enabled" : "Suspended")
        : Json.object();
  }

  static Optional<DefaultRetention> defaultRetention(Element body) {
    only(body, "ObjectLockEnabled", "Rule");
    if (!text(body, "ObjectLockEnabled").equals("Enabled")) {
      throw malformed("ObjectLockEnabled must be Enabled, since object lock cannot be turned off");
    }
    return body.first("Rule")
        .map(
            rule ->
                rule.first("DefaultRetention")
                    .orElseThrow(() -> malformed("a Rule needs a DefaultRetention")))
        .map(rule -> only(rule, "Mode", "Days", "Years"))
        .map(rule -> new DefaultRetention(mode(rule), period(rule)));
  }

  static ObjectNode ofLock(Versioning versioning) {
    if (!versioning.objectLock()) {
      throw S3Error.OBJECT_LOCK_NOT_FOUND.exception("the bucket has no object lock");
    }
    ObjectNode result = Json.object().put("ObjectLockEnabled", "Enabled");
    versioning
        .defaultRetention()
        .ifPresent(rule -> result.putObject("Rule").set("DefaultRetention", ofDefault(rule)));
    return result;
  }

  /** Empty for a document with no members, which asks to clear the retention. */
  static Optional<Retention> retention(Element body) {
    if (only(body, "Mode", "RetainUntilDate").children().isEmpty()) {
      return Optional.empty();
    }
    Instant until =
        LockHeaders.date(text(body, "RetainUntilDate"))
            .orElseThrow(() -> malformed("RetainUntilDate " + LockHeaders.DATE_RULE));
    return Optional.of(new Retention(mode(body), until));
  }

  static ObjectNode ofRetention(Protection protection) {
    Retention retention =
        protection
            .retention()
            .orElseThrow(
                () -> S3Error.NO_SUCH_OBJECT_LOCK.exception("this version has no retention"));
    return Json.object()
        .put("Mode", retention.mode().name())
        .put("RetainUntilDate", retention.until().toString());
  }

  static boolean legalHold(Element body) {
    return LockHeaders.legalHold(text(only(body, "Status"), "Status"))
        .orElseThrow(() -> malformed("Status must be ON or OFF"));
  }

  static ObjectNode ofLegalHold(Protection protection) {
    return Json.object().put("Status", protection.legalHold() ? "ON" : "OFF");
  }

  private static ObjectNode ofDefault(DefaultRetention rule) {
    ObjectNode json = Json.object().put("Mode", rule.mode().name());
    Period period = rule.period();
    return period.getYears() > 0
        ? json.put("Years", period.getYears())
        : json.put("Days", period.getDays());
  }

  private static Retention.Mode mode(Element parent) {
    return LockHeaders.mode(text(parent, "Mode"))
        .orElseThrow(() -> malformed("Mode must be GOVERNANCE or COMPLIANCE"));
  }

  private static Period period(Element rule) {
    boolean inYears = rule.first("Years").isPresent();
    if (inYears == rule.first("Days").isPresent()) {
      throw malformed("a default retention has either Days or Years");
    }
    return inYears
        ? Period.ofYears(count(rule, "Years", Protections.MAX_YEARS))
        : Period.ofDays(count(rule, "Days", MAX_DAYS));
  }

  private static int count(Element rule, String unit, int max) {
    String text = text(rule, unit);
    if (!text.matches("-?[0-9]{1,18}")) {
      throw malformed(unit + " must be a whole number");
    }
    long count = Long.parseLong(text);
    if (count < 1 || count > max) {
      throw S3Error.INVALID_RETENTION_PERIOD.exception(unit + " must be from 1 to " + max);
    }
    return (int) count;
  }

  /** Refuses any other child and any repeated one, whose meaning would be lost in silence. */
  private static Element only(Element parent, String... names) {
    for (Element child : parent.children()) {
      if (!List.of(names).contains(child.name()) || parent.all(child.name()).size() > 1) {
        throw malformed(
            "%s may have only %s, and each only once"
                .formatted(parent.name(), String.join(", ", names)));
      }
    }
    return parent;
  }

  private static String text(Element parent, String child) {
    return parent.text(child).strip();
  }

  private static S3Exception malformed(String why) {
    return S3Error.MALFORMED_XML.exception(why);
  }
}
