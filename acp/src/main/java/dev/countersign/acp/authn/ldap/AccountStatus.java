package dev.countersign.acp.authn.ldap;

import static java.util.Objects.requireNonNull;

import com.unboundid.ldap.sdk.Entry;
import com.unboundid.util.StaticUtils;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The attributes by which directories disable, expire or lock an account. */
final class AccountStatus {
  private static final String COMPUTED = "msDS-User-Account-Control-Computed";

  /** A directory may keep these after the lock has lapsed, until the next bind. */
  private static final List<String> LOCKOUTS = List.of("pwdAccountLockedTime", "lockoutTime");

  /** The lockouts come last, so that they hide no other mark. */
  private static final List<String> MARKS =
      List.of(
          "userAccountControl",
          COMPUTED,
          "msDS-UserAccountDisabled",
          "accountExpires",
          "shadowExpire",
          "shadowInactive",
          "pwdStartTime",
          "pwdEndTime",
          "nsAccountLock",
          "accountUnlockTime",
          "krbPrincipalExpiration",
          "pwdAccountLockedTime",
          "lockoutTime");

  private static final int DISABLED_FLAG = 0x2;
  private static final int LOCKOUT_FLAG = 0x10;
  private static final long WINDOWS_EPOCH_SECONDS = -11_644_473_600L;
  private static final long WINDOWS_TICKS_PER_SECOND = 10_000_000;

  private AccountStatus() {}

  /** What to ask the directory for. */
  static List<String> attributes() {
    return Stream.concat(MARKS.stream(), Stream.of("shadowLastChange", "shadowMax")).toList();
  }

  /** The attribute that closes the account. One whose value makes no sense does so too. */
  static Optional<String> closing(Entry user, Instant now) {
    return MARKS.stream()
        .filter(user::hasAttribute)
        .filter(mark -> closes(mark, user, now))
        .findFirst();
  }

  /** Whether only a bind can tell if this mark still holds. */
  static boolean mayHaveLapsed(String mark) {
    return LOCKOUTS.contains(mark);
  }

  private static boolean closes(String mark, Entry user, Instant now) {
    String value = requireNonNull(user.getAttributeValue(mark));
    long today = Duration.between(Instant.EPOCH, now).toDays();
    try {
      return switch (mark) {
        case "userAccountControl", COMPUTED ->
            (Long.parseLong(value) & (DISABLED_FLAG | LOCKOUT_FLAG)) != 0;
        case "msDS-UserAccountDisabled", "nsAccountLock" -> value.equalsIgnoreCase("true");
        case "accountExpires" -> hasCome(Long.parseLong(value), now);
        case "shadowExpire" -> Long.parseLong(value) >= 0 && Long.parseLong(value) <= today;
        case "shadowInactive" -> isInactive(user, Long.parseLong(value), today);
        case "pwdStartTime", "accountUnlockTime" -> now.isBefore(timeOf(value));
        case "pwdEndTime", "krbPrincipalExpiration" -> !now.isBefore(timeOf(value));
        case "lockoutTime" -> Long.parseLong(value) != 0 && !user.hasAttribute(COMPUTED);
        default -> true;
      };
    } catch (NumberFormatException | ParseException senseless) {
      return true;
    }
  }

  /** Zero stands for never. */
  private static boolean hasCome(long windowsTime, Instant now) {
    return windowsTime != 0
        && WINDOWS_EPOCH_SECONDS + windowsTime / WINDOWS_TICKS_PER_SECOND <= now.getEpochSecond();
  }

  private static boolean isInactive(Entry user, long graceDays, long today) {
    Long changed = user.getAttributeValueAsLong("shadowLastChange");
    Long maxAge = user.getAttributeValueAsLong("shadowMax");
    return graceDays >= 0
        && changed != null
        && changed > 0
        && maxAge != null
        && maxAge > 0
        && today - changed - maxAge > graceDays;
  }

  private static Instant timeOf(String generalizedTime) throws ParseException {
    return StaticUtils.decodeGeneralizedTime(generalizedTime).toInstant();
  }
}
