package dev.countersign.acp.authn.logout;

import dev.countersign.acp.audit.Audit;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.audit.EventType;
import dev.countersign.acp.authn.oidc.Logout;
import dev.countersign.acp.identity.IssuerLogin;
import dev.countersign.acp.identity.LiveGrants;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.DatabaseFailures;
import dev.countersign.service.database.NativeSql;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Invalid;
import io.quarkus.scheduler.Scheduled;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.InstantSource;

/**
 * The logouts that issuers have sent. Which sign-ins one of them ends is said once, by the SQL
 * function {@code ends_login}, for tokens, sessions and grants alike.
 */
@Singleton
public class Logouts {
  /** No token from before a logout is accepted after this time, whatever the settings become. */
  private static final Duration KEPT = IssuerSettings.LONGEST_MAX_AGE.plusHours(1);

  /** A logout waits for sessions that are being started, and they for it. Any number would do. */
  private static final long LOCK = 8573826991L;

  private static final String IS_ENDED =
      "select exists (select from logouts l where ends_login(l, %s, nullif(%s, ''), %s))";
  private static final String IS_ENDED_FOR_POOL = IS_ENDED.formatted("$1", "$2", "$3");

  /** Gives the user's name for the audit log, where the ACP can tell it. */
  private static final String END_SESSIONS =
      """
      with ended as (
        delete from sessions s using logouts l
        where l.id = ?1 and ends_login(l, s.login_subject, s.login_session, s.login_issued_at)
        returning s.user_id)
      select coalesce(
        (select min(u.name) from users u join ended on u.id = ended.user_id),
        (select u.name from users u join logouts l on u.upstream_id = l.login_subject where l.id = ?1),
        '')""";

  private final Database database;
  private final LiveGrants grants;
  private final Audit audit;
  private final InstantSource clock;

  Logouts(Database database, LiveGrants grants, Audit audit, InstantSource clock) {
    this.database = database;
    this.grants = grants;
    this.audit = audit;
    this.clock = clock;
  }

  /** Fails with 401 if a logout has ended the sign-in. */
  public Uni<Void> refuseIfEnded(IssuerLogin login) {
    Tuple parameters =
        Tuple.of(login.subject(), login.session().orElse(""), Database.time(login.issuedAt()));
    return database
        .rows(IS_ENDED_FOR_POOL, parameters)
        .chain(rows -> refuseIf(rows.get(0).getBoolean(0)));
  }

  /** The same in the running transaction, whose session a later logout is then sure to find. */
  public Uni<Void> holdOpen(IssuerLogin login) {
    return NativeSql.of("select 1 from pg_advisory_xact_lock_shared(?1)", LOCK)
        .select(Object.class)
        .chain(
            () ->
                NativeSql.of(
                        IS_ENDED.formatted("?1", "?2", "?3"),
                        login.subject(),
                        login.session().orElse(""),
                        login.issuedAt())
                    .select(Boolean.class))
        .chain(Logouts::refuseIf);
  }

  /** Stores the logout, ends its sessions and recalls its grants, all or nothing. */
  Uni<Void> apply(Logout logout, String address) {
    return database
        .write(
            () ->
                NativeSql.of("select 1 from pg_advisory_xact_lock(?1)", LOCK)
                    .select(Object.class)
                    .chain(() -> LogoutRow.of(logout).persistAndFlush())
                    .chain(() -> NativeSql.of(END_SESSIONS, logout.id()).select(String.class))
                    .chain(user -> audit.recordInTransaction(event(logout, user, address)))
                    .chain(() -> grants.endLoggedOut(logout.id())))
        .onFailure(failure -> DatabaseFailures.hasState(failure, DatabaseFailures.UNIQUE_VIOLATION))
        .transform(failure -> new Invalid("a logout token with this jti has been taken already"));
  }

  @Scheduled(every = "10m", concurrentExecution = Scheduled.ConcurrentExecution.SKIP)
  Uni<Void> sweep() {
    return database
        .write(() -> LogoutRow.delete("issuedAt < ?1", clock.instant().minus(KEPT)))
        .replaceWithVoid()
        // An outage has been logged already, and the next sweep makes up for this one.
        .onFailure(Failure.class)
        .recoverWithNull();
  }

  private static Event event(Logout logout, String user, String address) {
    return Event.of(EventType.SIGN_OUT, user, SignInMethod.OIDC.wireName(), address)
        .about("a logout at " + logout.source());
  }

  private static Uni<Void> refuseIf(boolean isEnded) {
    return isEnded
        ? Uni.createFrom()
            .failure(Unauthorized.because("this sign-in has ended at its issuer; sign in again"))
        : Uni.createFrom().voidItem();
  }
}
