package dev.countersign.cp.account;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.database.Database;
import dev.countersign.service.password.Passwords;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** CP users' sessions. The table keeps only a hash of each session token. */
@Singleton
public class Sessions implements SessionLookup, UserLookup {
  public static final Duration LIFETIME = Duration.ofDays(1);

  private static final int RANDOM_BYTES = 24;

  private record Session(CpUser user, Instant expiresAt) {}

  private final ReadCache<String, Optional<Session>> cache;
  private final ReadCache<String, Optional<CpUser>> usersById;
  private final Database database;
  private final Passwords passwords;
  private final InstantSource clock;

  Sessions(Database database, Passwords passwords, InstantSource clock, Caches caches) {
    this.cache =
        caches.shared("sessions", hash -> hash, (hash, session) -> 200, Optional::isPresent);
    // A change to any user is announced as one to all sessions.
    this.usersById =
        caches.shared("users", "sessions", id -> id, (id, user) -> 200, Optional::isPresent);
    this.database = database;
    this.passwords = passwords;
    this.clock = clock;
  }

  /** Gives a session token if the key is right. Fails with 429 after too many wrong ones. */
  public Uni<Optional<String>> signIn(String address, String account, String user, String key) {
    return database
        .read(() -> CpUserRow.named(account, user))
        .chain(row -> openIfRight(address, account + ":" + user, key, row));
  }

  @Override
  public Uni<Optional<CpUser>> userOf(String sessionHash) {
    return live(sessionHash).map(found -> found.map(Session::user));
  }

  @Override
  public Uni<Optional<CpUser>> userWithId(long id) {
    return usersById.get(
        Long.toString(id),
        () ->
            database
                .read(() -> CpUserRow.<CpUserRow>findById(id))
                .map(row -> Optional.ofNullable(row).map(CpUserRow::toUser)));
  }

  public Uni<Optional<Instant>> expiryOf(String sessionHash) {
    return live(sessionHash).map(found -> found.map(Session::expiresAt));
  }

  public Uni<Void> end(String sessionToken) {
    String hash = Secrets.sha256(sessionToken);
    return database
        .write(() -> SessionRow.delete("hash", hash), () -> cache.forget(hash))
        .replaceWithVoid();
  }

  void userChanged() {
    cache.forgetAll();
    usersById.forgetAll();
  }

  void start(@Observes StartupEvent event, Sweeps sweeps) {
    sweeps.repeat(
        "sweep expired sessions",
        () ->
            database
                .write(() -> SessionRow.delete("expiresAt <= ?1", clock.instant()))
                .replaceWithVoid());
  }

  private Uni<Optional<Session>> live(String hash) {
    return cache
        .get(hash, () -> database.read(() -> load(hash)))
        .map(found -> found.filter(session -> clock.instant().isBefore(session.expiresAt())));
  }

  private Uni<Optional<String>> openIfRight(
      String address, String login, String key, @Nullable CpUserRow row) {
    return passwords
        .check(address, login, key, row == null ? null : row.keyHash)
        .chain(
            right ->
                right && row != null
                    ? open(row).map(Optional::of)
                    : Uni.createFrom().item(Optional.empty()));
  }

  private Uni<String> open(CpUserRow user) {
    String token = PREFIX + Secrets.random(RANDOM_BYTES);
    SessionRow row = new SessionRow();
    row.hash = Secrets.sha256(token);
    row.userId = user.id;
    row.keyVersion = user.keyVersion;
    row.expiresAt = clock.instant().plus(LIFETIME);
    return database.write(row::persist).replaceWith(token);
  }

  private static Uni<Optional<Session>> load(String hash) {
    return SessionRow.<SessionRow>findById(hash)
        .onItem()
        .ifNotNull()
        .transformToUni(
            row -> CpUserRow.<CpUserRow>findById(row.userId).map(user -> session(row, user)))
        .map(Optional::ofNullable);
  }

  private static @Nullable Session session(SessionRow row, @Nullable CpUserRow user) {
    return user == null || user.keyVersion != row.keyVersion
        ? null
        : new Session(user.toUser(), row.expiresAt);
  }
}
