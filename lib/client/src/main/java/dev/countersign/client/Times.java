package dev.countersign.client;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;

/** Swift's two ways to write a time. One that cannot be read is left out, and fails no listing. */
final class Times {
  private Times() {}

  static Optional<Instant> ofListing(String text) {
    return parse(text, DateTimeFormatter.ISO_DATE_TIME.withZone(ZoneOffset.UTC));
  }

  static Optional<Instant> ofHeader(String text) {
    return parse(text, DateTimeFormatter.RFC_1123_DATE_TIME);
  }

  private static Optional<Instant> parse(String text, DateTimeFormatter format) {
    try {
      return Optional.of(format.parse(text, Instant::from));
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }
}
