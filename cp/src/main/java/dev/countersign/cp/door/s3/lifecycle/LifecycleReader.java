package dev.countersign.cp.door.s3.lifecycle;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.door.s3.S3Exception;
import dev.countersign.cp.door.s3.Tags;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.lifecycle.Filter;
import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.lifecycle.Rule;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Text;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * Reads S3's lifecycle configuration. An unknown or repeated element is refused, since a rule that
 * was read without it might remove more than its author meant.
 */
final class LifecycleReader {
  private static final int MAX_RULES = 1000;
  private static final int MAX_ID_LENGTH = 255;
  private static final int MAX_KEPT_VERSIONS = 100;

  /** A thousand years, which keeps every date within what HTTP can write. */
  private static final int MAX_DAYS = 365_000;

  private static final String LARGER = "ObjectSizeGreaterThan";
  private static final String SMALLER = "ObjectSizeLessThan";
  private static final String MARKERS = "ExpiredObjectDeleteMarker";
  private static final String NONCURRENT = "NoncurrentVersionExpiration";
  private static final String ABORT = "AbortIncompleteMultipartUpload";
  private static final Set<String> REPEATABLE = Set.of("Rule", "Tag");

  private LifecycleReader() {}

  static Lifecycle read(Element configuration) {
    List<Element> elements = holdingOnly(configuration, "Rule").children();
    if (elements.isEmpty() || elements.size() > MAX_RULES) {
      throw S3Error.MALFORMED_XML.exception("there must be from 1 to " + MAX_RULES + " rules");
    }
    List<Rule> rules = elements.stream().map(LifecycleReader::rule).toList();
    if (rules.stream().map(Rule::id).distinct().count() < rules.size()) {
      throw S3Error.INVALID_ARGUMENT.exception("two rules have the same ID");
    }
    return new Lifecycle(rules);
  }

  private static Rule rule(Element xml) {
    if (xml.first("Transition").or(() -> xml.first("NoncurrentVersionTransition")).isPresent()) {
      throw S3Error.NOT_IMPLEMENTED.exception(
          "a rule can have no transition, since the only storage class is STANDARD");
    }
    holdingOnly(xml, "ID", "Status", "Prefix", "Filter", "Expiration", NONCURRENT, ABORT);
    boolean barePrefix = xml.first("Prefix").isPresent();
    if (barePrefix && xml.first("Filter").isPresent()) {
      throw S3Error.MALFORMED_XML.exception("a rule has a Filter or a Prefix, and not both");
    }
    Rule rule =
        new Rule(
            id(xml.text("ID")),
            isEnabled(xml.text("Status").strip()),
            filter(barePrefix ? List.of(xml) : partsOfFilter(xml)),
            barePrefix,
            xml.first("Expiration").map(LifecycleReader::expiration),
            xml.first(NONCURRENT).map(LifecycleReader::noncurrent),
            xml.first(ABORT).stream().mapToInt(LifecycleReader::uploadDays).findFirst());
    checkActions(rule);
    return rule;
  }

  private static String id(String given) {
    if (given.length() > MAX_ID_LENGTH) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "a rule's ID has at most " + MAX_ID_LENGTH + " characters");
    }
    return given.isEmpty() ? UUID.randomUUID().toString() : given;
  }

  private static boolean isEnabled(String status) {
    if (!status.matches("Enabled|Disabled")) {
      throw S3Error.MALFORMED_XML.exception("a rule's Status is Enabled or Disabled");
    }
    return status.equals("Enabled");
  }

  private static void checkActions(Rule rule) {
    if (rule.expiration().isEmpty() && rule.noncurrent().isEmpty() && rule.uploadDays().isEmpty()) {
      throw S3Error.INVALID_REQUEST.exception("a rule needs at least one action");
    }
    boolean endsMarkers = rule.expiration().filter(Rule.Expiration::loneMarkers).isPresent();
    boolean asksForContent = !rule.filter().tags().isEmpty() || rule.filter().boundsSize();
    if (asksForContent && (endsMarkers || rule.uploadDays().isPresent())) {
      throw S3Error.INVALID_REQUEST.exception(
          "a rule with %s or %s cannot filter by tags or sizes".formatted(MARKERS, ABORT));
    }
  }

  /** S3 wants several conditions inside {@code And}. Beside it they can only mean the same. */
  private static List<Element> partsOfFilter(Element rule) {
    Optional<Element> filter =
        rule.first("Filter").map(xml -> holdingOnly(xml, "And", "Prefix", "Tag", LARGER, SMALLER));
    Optional<Element> and =
        filter
            .flatMap(xml -> xml.first("And"))
            .map(xml -> holdingOnly(xml, "Prefix", "Tag", LARGER, SMALLER));
    return Stream.concat(filter.stream(), and.stream()).toList();
  }

  private static Filter filter(List<Element> parts) {
    Filter filter =
        new Filter(
            prefix(all(parts, "Prefix")),
            Tags.of(all(parts, "Tag"), Tags.MAX_ON_OBJECT),
            all(parts, LARGER).stream().mapToLong(size -> number(size, 0, Long.MAX_VALUE)).max(),
            all(parts, SMALLER).stream().mapToLong(size -> number(size, 1, Long.MAX_VALUE)).min());
    if (filter.largerThan().orElse(-1) >= filter.smallerThan().orElse(Long.MAX_VALUE)) {
      throw S3Error.INVALID_ARGUMENT.exception(LARGER + " must be less than " + SMALLER);
    }
    return filter;
  }

  private static Optional<String> prefix(List<Element> elements) {
    List<String> prefixes = elements.stream().map(xml -> holdingOnly(xml).text()).toList();
    Optional<String> longest = prefixes.stream().max(Comparator.comparing(String::length));
    if (!prefixes.stream().allMatch(longest.orElse("")::startsWith)) {
      throw S3Error.INVALID_ARGUMENT.exception("no key can have both of a filter's prefixes");
    }
    if (longest.orElse("").getBytes(UTF_8).length > Name.MAX_OBJECT_BYTES) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "a prefix has at most " + Name.MAX_OBJECT_BYTES + " bytes");
    }
    return longest;
  }

  private static Rule.Expiration expiration(Element xml) {
    holdingOnly(xml, "Days", "Date", MARKERS);
    Rule.Expiration expiration =
        new Rule.Expiration(
            count(xml, "Days", MAX_DAYS),
            xml.first("Date").map(LifecycleReader::midnight),
            xml.first(MARKERS).map(LifecycleReader::flag).orElse(false));
    long stated =
        Stream.of(
                expiration.days().isPresent(),
                expiration.date().isPresent(),
                expiration.loneMarkers())
            .filter(present -> present)
            .count();
    if (xml.children().isEmpty() || stated > 1) {
      throw S3Error.MALFORMED_XML.exception("an Expiration has one of Days, Date and " + MARKERS);
    }
    return expiration;
  }

  private static Rule.NoncurrentExpiration noncurrent(Element xml) {
    holdingOnly(xml, "NoncurrentDays", "NewerNoncurrentVersions");
    return new Rule.NoncurrentExpiration(
        days(xml, "NoncurrentDays"),
        count(xml, "NewerNoncurrentVersions", MAX_KEPT_VERSIONS).orElse(0));
  }

  private static int uploadDays(Element xml) {
    return days(holdingOnly(xml, "DaysAfterInitiation"), "DaysAfterInitiation");
  }

  private static int days(Element parent, String name) {
    return count(parent, name, MAX_DAYS)
        .orElseThrow(() -> S3Error.MALFORMED_XML.exception(parent.name() + " needs " + name));
  }

  private static OptionalInt count(Element parent, String name, int max) {
    return parent.first(name).stream().mapToInt(xml -> (int) number(xml, 1, max)).findFirst();
  }

  private static long number(Element xml, long min, long max) {
    String text = xml.text().strip();
    if (!text.matches("-?[0-9]{1,18}")) {
      throw S3Error.MALFORMED_XML.exception(xml.name() + " must be a whole number");
    }
    long number = Long.parseLong(text);
    if (number < min || number > max) {
      throw S3Error.INVALID_ARGUMENT.exception(
          xml.name() + (number < min ? " must be at least " + min : " must be at most " + max));
    }
    return number;
  }

  private static boolean flag(Element xml) {
    if (!xml.text().strip().matches("true|false")) {
      throw S3Error.MALFORMED_XML.exception(xml.name() + " is true or false");
    }
    return Boolean.parseBoolean(xml.text().strip());
  }

  private static Instant midnight(Element xml) {
    Instant time = date(xml.text().strip());
    if (!time.equals(time.truncatedTo(ChronoUnit.DAYS))) {
      throw S3Error.INVALID_ARGUMENT.exception("a Date must be at midnight in UTC");
    }
    return time;
  }

  private static Instant date(String text) {
    try {
      if (text.matches("[0-9]{4}-.*")) {
        return OffsetDateTime.parse(text.contains("T") ? text : text + "T00:00:00Z").toInstant();
      }
    } catch (DateTimeException e) {
      throw badDate();
    }
    throw badDate();
  }

  private static S3Exception badDate() {
    return S3Error.MALFORMED_XML.exception("a Date has the form 2031-12-24T00:00:00Z");
  }

  private static List<Element> all(List<Element> parents, String name) {
    return parents.stream().flatMap(parent -> parent.all(name).stream()).toList();
  }

  /** With no names, the element holds only text. Otherwise it holds none. */
  private static Element holdingOnly(Element xml, String... names) {
    Set<String> seen = new HashSet<>();
    for (Element child : xml.children()) {
      if (!List.of(names).contains(child.name())
          || (!seen.add(child.name()) && !REPEATABLE.contains(child.name()))) {
        throw S3Error.MALFORMED_XML.exception(
            "%s is unknown or repeated in %s".formatted(Text.abridged(child.name()), xml.name()));
      }
    }
    if (names.length > 0 && !xml.text().isBlank()) {
      throw S3Error.MALFORMED_XML.exception(xml.name() + " holds elements, and no text");
    }
    return xml;
  }
}
