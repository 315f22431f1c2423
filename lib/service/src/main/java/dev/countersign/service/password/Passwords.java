package dev.countersign.service.password;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.limit.Workers;
import dev.countersign.service.time.MonotonicNanos;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** Hashes and checks passwords off the event loop, and throttles guessing. */
@Singleton
public class Passwords {
  private static final int MAX_THREADS = 4;
  private static final int MAX_WAITING = 128;

  // Half the cores at most, so that a flood of guesses leaves room for everyone else.
  private final Workers workers =
      new Workers(
          "password",
          Math.max(1, Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors() / 2)),
          MAX_WAITING);

  private final SignInThrottle throttle;

  public Passwords(InstantSource clock) {
    throttle = new SignInThrottle(new MonotonicNanos(clock));
  }

  public Uni<String> hash(String password) {
    return workers.call(() -> Argon2id.hash(password));
  }

  /**
   * Checks one sign-in, or fails with 429. An unknown name has no stored hash, and costs and counts
   * the same as a wrong password.
   */
  public Uni<Boolean> check(
      String address, String name, String password, @Nullable String storedHash) {
    String hash = requireNonNullElse(storedHash, Argon2id.DECOY);
    return Uni.createFrom()
        .voidItem()
        .invoke(() -> throttle.refuseIfSpent(address, name))
        .chain(
            () ->
                workers.call(
                    () -> throttle.attempt(address, name, () -> Argon2id.matches(password, hash))));
  }
}
