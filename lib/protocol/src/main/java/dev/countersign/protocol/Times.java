package dev.countersign.protocol;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Times as people type them: RFC 3339, or whatever the pages and the command print. One with no
 * zone is in UTC, as those are. A date alone starts at midnight.
 */
public final class Times {
  private static final String EXAMPLES = "2030-01-31, 2030-01-31 12:00 or 2030-01-31T12:00:00Z";
  private static final int MAX_LENGTH = 64;
  private static final Pattern FORM =
      Pattern.compile(
          """
          (?<date> \\d{4}-\\d\\d-\\d\\d | \\d\\d?\\ \\p{Alpha}{3,9}\\ \\d{4} )
          (?: (?:T|,?\\ ) (?<time> \\d\\d?:\\d\\d (?::\\d\\d(?:\\.\\d{1,9})?)? ) )?
          (?: \\ ? (?: Z|UTC|GMT | (?<offset> [+-]\\d\\d (?::?\\d\\d){0,2} ) ) )?""",
          Pattern.COMMENTS | Pattern.CASE_INSENSITIVE);
  private static final DateTimeFormatter DATE =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .appendPattern("[uuuu-MM-dd][d MMMM uuuu][d MMM uuuu]")
          .toFormatter(Locale.US)
          .withResolverStyle(ResolverStyle.STRICT);

  private Times() {}

  public static Instant parse(String text) {
    return absolute(text, "a time has a form such as " + EXAMPLES);
  }

  /** Also takes {@code 7d}, for seven days before now. */
  public static Instant parsePast(String text, Instant now) {
    return Durations.withUnit(text.replaceFirst("(?i) ago\\s*\\z", ""))
        .filter(age -> age.toSeconds() <= now.getEpochSecond())
        .map(now::minus)
        .orElseGet(
            () -> absolute(text, "a time is an age such as 7d, or has a form such as " + EXAMPLES));
  }

  private static Instant absolute(String text, String complaint) {
    // Text that is copied from a page may hold spaces of other kinds.
    Matcher parts = FORM.matcher(text.replaceAll("\\h+", " ").strip());
    if (text.length() > MAX_LENGTH || !parts.matches()) {
      throw new InvalidInputException(complaint);
    }
    String time = parts.group("time");
    String offset = parts.group("offset");
    try {
      return LocalDate.parse(parts.group("date"), DATE)
          .atTime(time == null ? LocalTime.MIDNIGHT : LocalTime.parse(withTwoDigitHour(time)))
          .toInstant(offset == null ? ZoneOffset.UTC : ZoneOffset.of(offset));
    } catch (DateTimeException e) {
      throw new InvalidInputException("there is no such day or time; " + complaint);
    }
  }

  private static String withTwoDigitHour(String time) {
    return time.charAt(1) == ':' ? "0" + time : time;
  }
}
