package dev.countersign.acp.identity.session;

import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Session;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.identity.local.UserRow;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.DatabaseFailures;
import dev.countersign.service.problem.Problem;
import io.quarkus.scheduler.Scheduled;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.UUID;

/** Starts, checks and ends sessions. Each check reads the database, so an end counts at once. */
@Singleton
public class Sessions {

  private static final String USER_OF_SESSION =
      """
      select u from UserRow u, SessionRow s
      where s.id = ?1 and u.id = s.userId
        and u.credentialEpoch = s.credentialEpoch and u.disabled = false""";

  private static final String BEYOND_THE_NEWEST =
      """
      delete from SessionRow where id in (
        select s.id from SessionRow s where s.userId = ?1 order by s.startedAt desc offset ?2)""";

  private final Database database;
  private final SessionTokens tokens;
  private final AcpSettings settings;

  Sessions(Database database, SessionTokens tokens, AcpSettings settings) {
    this.database = database;
    this.tokens = tokens;
    this.settings = settings;
  }

  /** The user as it is now, or empty when the token names no live session. */
  public Uni<Optional<Caller>> check(String token) {
    return tokens
        .read(token, Instant.now())
        .map(this::callerOf)
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()));
  }

  /** Starts a session, and ends the user's oldest if there are then too many. */
  Uni<Session> start(Caller caller, Instant now) {
    // A JWT counts whole seconds; rounding up gives the whole lifetime.
    Instant nextSecond = now.truncatedTo(ChronoUnit.SECONDS).plusSeconds(1);
    Session session = new Session(UUID.randomUUID(), nextSecond.plus(settings.sessionLifetime()));
    return database
        .write(() -> store(SessionRow.of(session, caller, now)))
        .onFailure(Sessions::isUserGone)
        .transform(failure -> Unauthorized.wrongPassword())
        .replaceWith(session);
  }

  Uni<Void> end(Session session) {
    return database.write(() -> SessionRow.delete("id", session.id())).replaceWithVoid();
  }

  @Scheduled(every = "1m", concurrentExecution = Scheduled.ConcurrentExecution.SKIP)
  Uni<Void> sweep() {
    return database
        .write(() -> SessionRow.delete("expiresAt <= ?1", Instant.now()))
        .replaceWithVoid()
        // An outage has been logged already, and the next sweep makes up for this one.
        .onFailure(Problem.class)
        .recoverWithNull();
  }

  private Uni<Optional<Caller>> callerOf(Session session) {
    return database
        .read(() -> UserRow.<UserRow>find(USER_OF_SESSION, session.id()).firstResult())
        .map(found -> Optional.ofNullable(found).map(user -> user.asCaller(Optional.of(session))));
  }

  private Uni<Long> store(SessionRow row) {
    return row.persistAndFlush()
        .chain(() -> SessionRow.delete(BEYOND_THE_NEWEST, row.userId, settings.sessionsPerUser()));
  }

  private static boolean isUserGone(Throwable failure) {
    return DatabaseFailures.hasState(failure, DatabaseFailures.FOREIGN_KEY_VIOLATION);
  }
}
