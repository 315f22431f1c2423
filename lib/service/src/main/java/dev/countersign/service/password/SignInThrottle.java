package dev.countersign.service.password;

import dev.countersign.protocol.Secrets;
import dev.countersign.service.limit.RateLimiter;
import dev.countersign.service.problem.Refusal.Throttled;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Limits failed sign-ins for each pair of address and name, and for each address. Nothing is
 * counted against a name alone, so a stranger elsewhere cannot lock its user out.
 */
public final class SignInThrottle {
  static final int FAILURES_PER_NAME = 10;
  static final int FAILURES_PER_ADDRESS = 100;

  private final RateLimiter byAddressAndName;
  private final RateLimiter byAddress;

  public SignInThrottle(LongSupplier nanoClock) {
    byAddressAndName = new RateLimiter(FAILURES_PER_NAME, Duration.ofSeconds(6), nanoClock);
    byAddress = new RateLimiter(FAILURES_PER_ADDRESS, Duration.ofSeconds(1), nanoClock);
  }

  /** Turns a throttled caller away before it takes a place in the queue for hashing. */
  void refuseIfSpent(String address, String name) {
    attempt(address, name, () -> true);
  }

  /**
   * Pays for the attempt first, so parallel guesses cannot overdraw, and refunds a success or an
   * outage.
   */
  public boolean attempt(String address, String name, BooleanSupplier succeeds) {
    String pair = address + " " + Secrets.sha256(name);
    refuseUnlessZero(byAddressAndName.take(pair, 1));
    Duration addressWait = byAddress.take(address, 1);
    if (!addressWait.isZero()) {
      byAddressAndName.giveBack(pair);
    }
    refuseUnlessZero(addressWait);
    boolean wrong = false;
    try {
      wrong = !succeeds.getAsBoolean();
      return !wrong;
    } finally {
      if (!wrong) {
        byAddressAndName.giveBack(pair);
        byAddress.giveBack(address);
      }
    }
  }

  private static void refuseUnlessZero(Duration wait) {
    if (!wait.isZero()) {
      throw new Throttled("too many failed sign-ins from this address; wait and try again", wait);
    }
  }
}
