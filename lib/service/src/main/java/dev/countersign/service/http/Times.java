package dev.countersign.service.http;

import dev.countersign.protocol.InvalidInputException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;

/** Times as people give them to a route. */
public final class Times {
  private Times() {}

  /** Reads RFC 3339, or a date alone, which starts at midnight UTC. */
  public static Instant parse(String text) {
    try {
      if (text.matches("[0-9]{4}-.*")) {
        return OffsetDateTime.parse(text.contains("T") ? text : text + "T00:00:00Z").toInstant();
      }
    } catch (DateTimeParseException e) {
      throw malformed();
    }
    throw malformed();
  }

  private static InvalidInputException malformed() {
    return new InvalidInputException("a time has the form 2030-01-31 or 2030-01-31T12:00:00Z");
  }
}
