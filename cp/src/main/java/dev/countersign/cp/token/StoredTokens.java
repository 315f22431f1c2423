package dev.countersign.cp.token;

import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.service.database.Database;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;

/** The Token Table in PostgreSQL. Only authenticated rows are cached, as they never change. */
@Singleton
class StoredTokens implements TokenTable {
  private final ReadCache<String, Optional<Token>> cache;
  private final Database database;
  private final InstantSource clock;

  StoredTokens(Database database, InstantSource clock, Caches caches) {
    this.cache =
        caches.shared(
            "tokens",
            hash -> hash,
            (hash, token) -> 300 + token.orElseThrow().policy().length(),
            token -> token.filter(Token::isAuthenticated).isPresent());
    this.database = database;
    this.clock = clock;
  }

  @Override
  public Uni<Void> add(List<Token> pending) {
    return database.write(() -> TokenRow.persist(pending.stream().map(TokenRow::ofPending)));
  }

  @Override
  public Uni<Optional<Token>> find(String hash) {
    return cache.get(
        hash,
        () ->
            database
                .read(() -> TokenRow.<TokenRow>findById(hash))
                .map(row -> Optional.ofNullable(row).map(TokenRow::toToken)));
  }

  @Override
  public Uni<Optional<Token>> authenticate(
      String hash, Token.Authenticated state, Instant expiresAt) {
    String change =
        "authenticated = true, keys = null, level = ?1, signer = ?2, expiresAt = ?3"
            + " where hash = ?4 and authenticated = false and expiresAt > ?5";
    return database
        .write(
            () ->
                TokenRow.update(
                    change, state.level(), state.signer(), expiresAt, hash, clock.instant()))
        .chain(() -> find(hash));
  }

  @Override
  public Uni<Void> drop(String hash) {
    return database
        .write(() -> TokenRow.delete("hash", hash), () -> cache.forget(hash))
        .replaceWithVoid();
  }

  void start(@Observes StartupEvent event, Sweeps sweeps) {
    sweeps.repeat(
        "sweep expired tokens",
        () ->
            database
                .write(() -> TokenRow.delete("expiresAt <= ?1", clock.instant()))
                .replaceWithVoid());
  }
}
