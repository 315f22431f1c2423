package dev.countersign.cp.door.s3;

import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import io.vertx.core.MultiMap;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.stream.Stream;

/** A version's retention and legal hold, to and from S3's headers. */
public final class LockHeaders {
  public static final String DATE_RULE = "must be a time such as 2031-01-31T00:00:00Z";

  private static final String MODE = "x-amz-object-lock-mode";
  private static final String UNTIL = "x-amz-object-lock-retain-until-date";
  private static final String LEGAL_HOLD = "x-amz-object-lock-legal-hold";

  private LockHeaders() {}

  /** What a write asks for. */
  public static Protection protection(S3Request request) {
    boolean held =
        request
            .header(LEGAL_HOLD)
            .map(text -> legalHold(text).orElseThrow(() -> bad(LEGAL_HOLD + " must be ON or OFF")))
            .orElse(false);
    return new Protection(retention(request), held);
  }

  public static boolean bypassesGovernance(S3Request request) {
    return flag(request, "x-amz-bypass-governance-retention");
  }

  static boolean locksNewBucket(S3Request request) {
    return flag(request, "x-amz-bucket-object-lock-enabled");
  }

  static void describe(MultiMap headers, Protection protection) {
    protection
        .retention()
        .ifPresent(
            retention ->
                headers
                    .set(MODE, retention.mode().name())
                    .set(UNTIL, retention.until().toString()));
    if (protection.legalHold()) {
      headers.set(LEGAL_HOLD, "ON");
    }
  }

  public static Optional<Retention.Mode> mode(String text) {
    return Stream.of(Retention.Mode.values()).filter(mode -> mode.name().equals(text)).findFirst();
  }

  /** In whole milliseconds, as S3 keeps it. */
  public static Optional<Instant> date(String text) {
    try {
      return Optional.of(OffsetDateTime.parse(text).toInstant().truncatedTo(ChronoUnit.MILLIS));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  public static Optional<Boolean> legalHold(String text) {
    return Optional.of(text).filter(status -> status.matches("ON|OFF")).map("ON"::equals);
  }

  private static Optional<Retention> retention(S3Request request) {
    Optional<String> mode = request.header(MODE);
    Optional<String> until = request.header(UNTIL);
    if (mode.isEmpty() && until.isEmpty()) {
      return Optional.empty();
    }
    if (mode.isEmpty() || until.isEmpty()) {
      throw bad("send both %s and %s, or neither".formatted(MODE, UNTIL));
    }
    return Optional.of(
        new Retention(
            mode(mode.get()).orElseThrow(() -> bad(MODE + " must be GOVERNANCE or COMPLIANCE")),
            date(until.get()).orElseThrow(() -> bad(UNTIL + " " + DATE_RULE))));
  }

  private static boolean flag(S3Request request, String header) {
    String value = request.header(header).orElse("false");
    if (!value.matches("(?i)true|false")) {
      throw bad(header + " must be true or false");
    }
    return value.equalsIgnoreCase("true");
  }

  private static S3Exception bad(String why) {
    return S3Error.INVALID_ARGUMENT.exception(why);
  }
}
