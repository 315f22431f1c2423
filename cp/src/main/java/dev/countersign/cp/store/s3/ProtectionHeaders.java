package dev.countersign.cp.store.s3;

import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Retention;
import dev.countersign.service.outbound.Reply;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A version's retention and legal hold, as S3's headers carry them. */
final class ProtectionHeaders {
  static final Map<String, String> BYPASS = Map.of("x-amz-bypass-governance-retention", "true");

  private static final String MODE = "x-amz-object-lock-mode";
  private static final String UNTIL = "x-amz-object-lock-retain-until-date";
  private static final String LEGAL_HOLD = "x-amz-object-lock-legal-hold";

  private ProtectionHeaders() {}

  static Map<String, String> of(Protection protection) {
    Map<String, String> headers = new TreeMap<>();
    protection
        .retention()
        .ifPresent(
            retention ->
                headers.putAll(Map.of(MODE, retention.mode().name(), UNTIL, until(retention))));
    if (protection.legalHold()) {
      headers.put(LEGAL_HOLD, "ON");
    }
    return headers;
  }

  /** S3 leaves these out for a key that may not read them. */
  static Protection in(S3Link s3, Reply head) {
    boolean isHeld = head.header(LEGAL_HOLD).equals("ON");
    if (head.header(MODE).isEmpty()) {
      return Protection.NONE.withLegalHold(isHeld);
    }
    try {
      Retention retention =
          new Retention(
              Retention.Mode.valueOf(head.header(MODE)), Instant.parse(head.header(UNTIL)));
      return new Protection(Optional.of(retention), isHeld);
    } catch (IllegalArgumentException | DateTimeException e) {
      throw s3.unexpected("an object's retention has a malformed mode or date");
    }
  }

  static String until(Retention retention) {
    return retention.until().truncatedTo(ChronoUnit.MILLIS).toString();
  }
}
