package dev.countersign.cp.store;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** The ways in which Swift writes a time. */
public final class Timestamps {
  private static final DateTimeFormatter LISTED =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSS", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final DateTimeFormatter HTTP =
      DateTimeFormatter.ofPattern("EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
          .withZone(ZoneOffset.UTC);

  private Timestamps() {}

  public static String listed(Instant time) {
    return LISTED.format(time);
  }

  public static Instant parseListed(String text) {
    return LocalDateTime.parse(text).toInstant(ZoneOffset.UTC);
  }

  /** Swift rounds up, so that an object never seems newer than its own {@code Last-Modified}. */
  public static Instant wholeSecond(Instant time) {
    return time.plusNanos(999_999_999).truncatedTo(ChronoUnit.SECONDS);
  }

  public static String http(Instant time) {
    return HTTP.format(wholeSecond(time));
  }

  /** For the {@code Date} header, which must not lie in the future and so is rounded down. */
  public static String httpDate(Instant now) {
    return HTTP.format(now);
  }

  /** Seconds with five decimals, as in {@code X-Timestamp}. */
  public static String decimal(Instant time) {
    return time.getEpochSecond()
        + "."
        + Integer.toString(100_000 + time.getNano() / 10_000).substring(1);
  }
}
