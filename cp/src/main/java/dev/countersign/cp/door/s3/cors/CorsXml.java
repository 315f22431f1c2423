package dev.countersign.cp.door.s3.cors;

import dev.countersign.cp.door.s3.S3Error;
import dev.countersign.cp.objects.cors.CorsRule;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Text;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Reads the body of PutBucketCors, within S3's limits. */
final class CorsXml {
  static final String ROOT = "CORSConfiguration";
  static final int MAX_BYTES = 64 * 1024;

  private static final int MAX_RULES = 100;
  private static final int MAX_ID_LENGTH = 255;
  private static final Set<String> METHODS = Set.of("GET", "HEAD", "PUT", "POST", "DELETE");
  private static final String HEADER_NAME = "[\\w!#$%&'*+.^`|~-]+";
  private static final Set<String> MEMBERS =
      Set.of(
          "ID", "AllowedOrigin", "AllowedMethod", "AllowedHeader", "ExposeHeader", "MaxAgeSeconds");

  private CorsXml() {}

  static List<CorsRule> read(Element configuration) {
    List<Element> rules = configuration.all("CORSRule");
    if (rules.isEmpty() || rules.size() < configuration.children().size()) {
      throw S3Error.MALFORMED_XML.exception(ROOT + " holds one CORSRule or more, and nothing else");
    }
    if (rules.size() > MAX_RULES) {
      throw S3Error.INVALID_REQUEST.exception("a bucket may have at most " + MAX_RULES + " rules");
    }
    return rules.stream().map(CorsXml::rule).toList();
  }

  private static CorsRule rule(Element rule) {
    if (!rule.children().stream().map(Element::name).allMatch(MEMBERS::contains)
        || rule.first("AllowedOrigin").isEmpty()
        || rule.first("AllowedMethod").isEmpty()) {
      throw S3Error.MALFORMED_XML.exception(
          "a CORSRule needs AllowedOrigin and AllowedMethod, and may have only ID, AllowedHeader,"
              + " ExposeHeader and MaxAgeSeconds besides");
    }
    List<String> origins =
        texts(rule, "AllowedOrigin", CorsXml::isOrigin, "an origin with at most one star");
    return new CorsRule(
        rule.first("ID").map(Element::text).map(CorsXml::id),
        // A browser's Origin never ends in a slash, though a copied address often does.
        origins.stream().map(origin -> origin.replaceFirst("(?<=[^/])/$", "")).toList(),
        texts(rule, "AllowedMethod", METHODS::contains, "GET, HEAD, PUT, POST or DELETE"),
        texts(rule, "AllowedHeader", CorsXml::isHeader, "a header's name with at most one star"),
        texts(rule, "ExposeHeader", name -> name.matches(HEADER_NAME), "a header's name"),
        rule.first("MaxAgeSeconds").map(Element::text).map(CorsXml::seconds));
  }

  private static List<String> texts(
      Element rule, String member, Predicate<String> isValid, String expected) {
    List<String> texts = rule.all(member).stream().map(each -> each.text().strip()).toList();
    for (String text : texts) {
      if (!isValid.test(text)) {
        throw S3Error.INVALID_REQUEST.exception(
            "%s must be %s, not \"%s\"".formatted(member, expected, Text.abridged(text)));
      }
    }
    return texts;
  }

  private static boolean isOrigin(String text) {
    return text.matches("[!-~]+") && hasAtMostOneStar(text);
  }

  private static boolean isHeader(String text) {
    return text.matches(HEADER_NAME) && hasAtMostOneStar(text);
  }

  private static boolean hasAtMostOneStar(String text) {
    return text.indexOf('*') == text.lastIndexOf('*');
  }

  private static String id(String text) {
    if (text.length() > MAX_ID_LENGTH) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "a rule's ID may have at most " + MAX_ID_LENGTH + " characters");
    }
    return text;
  }

  private static int seconds(String text) {
    if (!text.strip().matches("[0-9]{1,9}")) {
      throw S3Error.MALFORMED_XML.exception("MaxAgeSeconds must be a whole number");
    }
    return Integer.parseInt(text.strip());
  }
}
