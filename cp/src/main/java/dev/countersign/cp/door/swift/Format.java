package dev.countersign.cp.door.swift;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Problems;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The forms that a listing or a report can take, in Swift's order of preference. */
enum Format {
  TEXT("text/plain"),
  JSON("application/json"),
  XML("application/xml"),
  TEXT_XML("text/xml");

  private static final Pattern MEDIA_RANGE =
      Pattern.compile("[\\w!#$%&'*+.^`|~-]+/[\\w!#$%&'*+.^`|~-]+");
  private static final Pattern QUALITY =
      Pattern.compile(";\\s*q=([01](\\.\\d*)?|\\.\\d+)\\s*(;|$)");

  private record Accepted(String range, double quality) {}

  private final String mediaType;

  Format(String mediaType) {
    this.mediaType = mediaType;
  }

  String mediaType() {
    return mediaType;
  }

  /** The {@code format} parameter decides, and without one the {@code Accept} header. */
  static Format ofListing(SwiftRequest request) {
    return switch (request.query().get("format").toLowerCase(Locale.ROOT)) {
      case "" -> accepted(request).orElseThrow(() -> Problems.ofStatus(406));
      case "json" -> JSON;
      case "xml" -> XML;
      default -> TEXT;
    };
  }

  static Optional<Format> accepted(SwiftRequest request) {
    return allAccepted(request).findFirst();
  }

  /** For a listing that has no other form. */
  static void requireJson(SwiftRequest request) {
    boolean isAccepted =
        request.query().get("format").isEmpty()
            ? allAccepted(request).anyMatch(JSON::equals)
            : ofListing(request) == JSON;
    if (!isAccepted) {
      throw new Problem(406, "this listing comes only as JSON");
    }
  }

  private static Stream<Format> allAccepted(SwiftRequest request) {
    return Stream.of(request.header("Accept").orElse("*/*").split(","))
        .filter(entry -> !entry.isBlank())
        .map(Format::parse)
        .filter(accepted -> accepted.quality() > 0)
        .sorted(
            Comparator.comparingDouble(Accepted::quality)
                .thenComparing(accepted -> !accepted.range().contains("*"))
                .reversed())
        .flatMap(accepted -> Stream.of(values()).filter(format -> format.isIn(accepted.range())));
  }

  private boolean isIn(String range) {
    return range.equals("*/*")
        || range.equals(mediaType)
        || range.equals(mediaType.replaceFirst("/.*", "/*"));
  }

  private static Accepted parse(String entry) {
    String range = entry.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
    // Java's own HttpURLConnection sends a lone star.
    if (!range.equals("*") && !MEDIA_RANGE.matcher(range).matches()) {
      throw new InvalidInputException("the Accept header is malformed");
    }
    Matcher quality = QUALITY.matcher(entry);
    return new Accepted(range, quality.find() ? Double.parseDouble(quality.group(1)) : 1);
  }
}
