package dev.countersign.cp.token;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.access.TokenTable;
import dev.countersign.cp.access.TokenValidator;
import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.protocol.VerifiedRecall;
import dev.countersign.service.database.Batcher;
import dev.countersign.service.database.Database;
import io.quarkus.hibernate.reactive.panache.Panache;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The Token Table in PostgreSQL. Only authenticated rows are cached, as they never change. */
@Singleton
class StoredTokens implements TokenTable {
  private static final String INSERT =
      "insert into tokens select * from json_populate_recordset(null::tokens, cast(?1 as text)::json)";

  /**
   * If a batch holds two grants for one token, PostgreSQL applies one of them. The {@code any}
   * makes the planner use the index. Rows are locked in order, as {@link StoredRecalls} locks them.
   */
  private static final String AUTHENTICATE =
      """
    with g as (select * from json_to_recordset(cast(?1 as text)::json)
                 r (hash text collate "C", level int, signer text, expires_at timestamptz,
                    grant_ends_at timestamptz, now timestamptz)),
      locked as (select hash from tokens where hash = any(array(select hash from g)) order by hash for update)
      update tokens t set authenticated = true, keys = null, level = g.level, signer = g.signer, expires_at = g.expires_at,
        grant_ends_at = g.grant_ends_at
    from g where t.hash = any(array(select hash from locked)) and t.hash = g.hash and not t.authenticated and t.expires_at > g.now""";

  /**
   * It waits for no token's lock, and so cannot deadlock with a recall. A row stays while an access
   * key stands on it, so that a recall still finds it.
   */
  private static final String SWEEP =
      """
      delete from tokens
      where hash = any(array(
        select hash from tokens where greatest(expires_at, kept_until) <= $1 for update skip locked))""";

  private final Batcher<List<Token>, Boolean> additions;
  private final Batcher<ObjectNode, Boolean> authentications = new Batcher<>(this::applyGrants);
  private final Batcher<String, Optional<Token>> lookUps = new Batcher<>(this::load);
  private final ReadCache<String, Optional<Token>> cache;
  private final Database database;
  private final StoredRecalls recalls;
  private final InstantSource clock;

  StoredTokens(Database database, StoredRecalls recalls, InstantSource clock, Caches caches) {
    this.cache =
        caches.shared(
            "tokens",
            hash -> hash,
            (hash, token) -> 300 + token.orElseThrow().policy().length(),
            token -> token.filter(Token::isAuthenticated).isPresent());
    this.database = database;
    this.additions =
        Batcher.ofWrites(
            batch ->
                database.writeRows(
                    INSERT,
                    batch.stream().flatMap(List::stream).map(TokenRow::columnsOfPending).toList()));
    this.recalls = recalls;
    this.clock = clock;
  }

  @Override
  public Uni<Void> add(List<Token> pending) {
    return additions.submit(pending).replaceWithVoid();
  }

  @Override
  public Uni<Optional<Token>> find(String hash) {
    return cache.get(hash, () -> lookUps.submit(hash));
  }

  @Override
  public Uni<Optional<Token>> authenticate(TokenValidator.Authentication authentication) {
    Token row = authentication.row();
    return cache.get(row.hash(), () -> storeIfPending(row));
  }

  @Override
  public Uni<Void> drop(String hash) {
    return database
        .write(() -> TokenRow.delete("hash", hash), () -> cache.forget(hash))
        .replaceWithVoid();
  }

  @Override
  public Uni<Integer> recall(VerifiedRecall recall) {
    return recalls.apply(recall).invoke(this::forget).map(StoredRecalls.Ended::count);
  }

  void start(@Observes StartupEvent event, Sweeps sweeps, Sql sql) {
    sweeps.repeat(
        "sweep expired tokens",
        () ->
            sql.transaction(tx -> Sql.byBtree(tx, SWEEP, Sql.time(clock.instant())))
                .replaceWithVoid());
  }

  /** Only what has really ended is forgotten, or a stranger's recall could empty the cache. */
  private void forget(StoredRecalls.Ended ended) {
    if (ended.count() > ended.hashes().size()) {
      cache.forgetAll();
    } else {
      ended.hashes().forEach(cache::forget);
    }
  }

  private Uni<Optional<Token>> storeIfPending(Token wanted) {
    return authentications
        .submit(TokenRow.columnsOfAuthenticated(wanted).put("now", clock.instant().toString()))
        .chain(
            surelyApplied ->
                surelyApplied
                    ? Uni.createFrom().item(Optional.of(wanted))
                    : lookUps.submit(wanted.hash()));
  }

  /**
   * Answers true if every grant of the batch changed a row. Otherwise the count does not say which
   * ones did, so each caller reads its row back.
   */
  private Uni<Function<ObjectNode, Boolean>> applyGrants(List<ObjectNode> batch) {
    return database.writeRows(AUTHENTICATE, batch).map(changed -> grant -> changed == batch.size());
  }

  private Uni<Function<String, Optional<Token>>> load(List<String> hashes) {
    return database
        .read(
            () ->
                Panache.getSession()
                    .chain(
                        session ->
                            session
                                .createSelectionQuery(
                                    "from TokenRow where " + Database.inArray("hash"),
                                    TokenRow.class)
                                .setParameter(1, hashes.toArray(String[]::new))
                                .setReadOnly(true)
                                .getResultList()))
        .map(rows -> rows.stream().collect(Collectors.toMap(row -> row.hash, TokenRow::toToken)))
        .map(found -> hash -> Optional.ofNullable(found.get(hash)));
  }
}
