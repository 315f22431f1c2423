package dev.countersign.acp.identity.local;

import dev.countersign.acp.audit.Event;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.database.Database;
import dev.countersign.service.limit.RateLimiter;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Setting up and checking one-time codes. */
@Singleton
class SecondFactors {
  /** Counted by user, which is safe here: only someone who knows the password gets this far. */
  private final RateLimiter guesses = new RateLimiter(5, Duration.ofMinutes(1), System::nanoTime);

  private final Database database;

  private final String host;

  SecondFactors(Database database, AcpSettings settings) {
    this.database = database;
    this.host = URI.create(settings.origin()).getHost();
  }

  /** What an authenticator app scans. */
  String uriOf(String user, String secret) {
    return "otpauth://totp/%1$s:%2$s?secret=%3$s&issuer=%1$s"
        .formatted(PercentCoding.encode(host), PercentCoding.encode(user), secret);
  }

  /** Whether the code is right. It then counts as used, in every replica. */
  Uni<Boolean> redeem(UserRow user, String secret, String code) {
    Duration wait = guesses.take(user.id.toString(), 1);
    if (!wait.isZero()) {
      throw Problem.tooManyRequests("too many wrong one-time codes; wait and try again", wait);
    }
    long step = Totp.stepOf(secret, code, Instant.now()).orElse(0);
    return database
        .write(
            () ->
                UserRow.update(
                    "totpLastStep = ?1 where id = ?2 and totpLastStep < ?1", step, user.id))
        .map(rows -> rows == 1)
        .invoke(
            right -> {
              if (right) {
                guesses.giveBack(user.id.toString());
              }
            });
  }

  /** A secret that counts only once {@link #confirm} has seen a code of it. */
  Uni<String> offer(String user) {
    String secret = Totp.newSecret();
    return database
        .write(
            () ->
                UserRow.existing(user)
                    .invoke(
                        row -> {
                          if (row.totpSecret != null) {
                            throw new Problem(
                                409, "one-time codes are on already; turn them off first");
                          }
                          row.totpOffered = secret;
                        }))
        .replaceWith(secret);
  }

  /** Ends the user's sessions, which were started without a code. */
  Uni<Void> confirm(Caller caller, String user, String code) {
    return database
        .write(
            () ->
                UserRow.takeTurn()
                    .chain(() -> UserRow.existing(user))
                    .invoke(
                        row -> {
                          String secret =
                              Optional.ofNullable(row.totpOffered)
                                  .orElseThrow(
                                      () -> new Problem(409, "ask for a secret first, with POST"));
                          row.totpLastStep =
                              Totp.stepOf(secret, code, Instant.now())
                                  .orElseThrow(
                                      () ->
                                          new Problem(
                                              403,
                                              "the code is wrong; is the device's clock right?"));
                          row.totpSecret = secret;
                          row.totpOffered = null;
                          row.credentialEpoch++;
                        })
                    .call(() -> Event.by(caller, "totp.enable").about(user).persist()))
        .replaceWithVoid();
  }

  Uni<Void> remove(Caller caller, String user) {
    return database
        .write(
            () ->
                UserRow.existing(user)
                    .invoke(row -> row.totpSecret = null)
                    .call(() -> Event.by(caller, "totp.disable").about(user).persist()))
        .replaceWithVoid();
  }
}
