package dev.countersign.cp.key;

import dev.countersign.cp.access.Narrowing;
import dev.countersign.cp.access.Token;
import dev.countersign.cp.cache.Caches;
import dev.countersign.cp.cache.ReadCache;
import dev.countersign.cp.sql.Sql;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.http.Page;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.SqlClient;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The access keys in PostgreSQL. A trigger deletes a key together with any token that it stands on.
 * Tokens' rows are locked before keys' rows here too, in the order in which a recall locks them.
 */
@Singleton
class StoredKeys implements KeyTable {
  private static final String LOCK_TOKENS =
      "select from tokens where hash = any($1) and authenticated order by hash for update";

  /** Has the keys that count towards one limit added one at a time. */
  private static final String LOCK_COUNT =
      "select from pg_advisory_xact_lock(hashtextextended('access keys ' || $1::text || ' ' || $2::text, 0))";

  private static final String COUNT =
      """
      select (select count(*) from access_keys
              where account = $1 and policy = $2 and coalesce(expires_at > $4, true)),
             (select count(*) from access_keys where tokens && $3::text[] and expires_at > $4)""";

  private static final String INSERT =
      """
      insert into access_keys
        (id, sealed, sealed_by, account, cp_user, policy, tokens, name, narrowing, created_at, expires_at)
      values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)""";

  private static final String KEEP_TOKENS =
      """
      update tokens t
      set kept_until = (select max(expires_at) from access_keys where tokens @> array[t.hash collate "default"])
      where hash = any($1)""";

  private static final String LIST =
      """
      select k.*, u.name as user_name from access_keys k left join cp_users u on u.id = k.cp_user
      where k.account = $1 and k.id > $2 and coalesce(k.expires_at > $3, true)
      order by k.id limit $4""";

  /** '0' follows '/', so the range holds exactly the scopes in one account. */
  private static final String GUARDS_NAMING =
      """
      select distinct split_part(scope, '/', 1), document from guards
      where %s exists (select from unnest($1::text[]) policy where strpos(document, policy) > 0)
      limit 1000""";

  private static final String GUARDS_ANYWHERE = GUARDS_NAMING.formatted("");
  private static final String GUARDS_IN_ACCOUNT =
      GUARDS_NAMING.formatted("scope >= $2::text || '/' and scope < $2::text || '0' and");

  private final ReadCache<String, Optional<KeyRow>> cache;
  private final Sql sql;
  private final LastUses lastUses;
  private final InstantSource clock;

  StoredKeys(Sql sql, Caches caches, LastUses lastUses, InstantSource clock) {
    this.cache =
        caches.shared(
            "access_keys",
            id -> id,
            (id, row) -> 1000 + 2 * row.orElseThrow().sealed().text().length(),
            Optional::isPresent);
    this.sql = sql;
    this.lastUses = lastUses;
    this.clock = clock;
  }

  @Override
  public Uni<Outcome> add(KeyRow row, Room room) {
    return sql.transaction(
        tx ->
            Sql.rows(tx, LOCK_TOKENS, (Object) tokensOf(row))
                .chain(
                    locked ->
                        locked.size() < row.tokenHashes().size()
                            ? Uni.createFrom().item(Outcome.TOKEN_HAS_ENDED)
                            : addIfRoom(tx, row, room)));
  }

  @Override
  public Uni<Optional<KeyRow>> find(String id) {
    return cache.get(
        id,
        () ->
            sql.rows("select * from access_keys where id = $1", id)
                .map(rows -> rows.stream().findFirst().map(StoredKeys::toKeyRow)));
  }

  @Override
  public Uni<AccessKeyListing> list(String account, Page page) {
    return lastUses
        .flush()
        .chain(() -> sql.rows(LIST, account, page.marker(), now(), page.fetchSize()))
        .map(
            rows ->
                new AccessKeyListing(
                    page.entries(rows, StoredKeys::toEntry),
                    page.next(rows, row -> row.getString("id"))));
  }

  @Override
  public Uni<Void> delete(KeyRow row) {
    return sql.transaction(
            tx ->
                Sql.rows(tx, LOCK_TOKENS, (Object) tokensOf(row))
                    .chain(() -> Sql.rows(tx, "delete from access_keys where id = $1", row.id()))
                    .chain(() -> keepTokens(tx, row)),
            () -> cache.forget(row.id()))
        .replaceWithVoid();
  }

  @Override
  public void noteUse(String id) {
    lastUses.note(id);
  }

  @Override
  public Uni<Set<String>> accountsTrusting(List<Token> tokens, Optional<String> only) {
    String[] policies = tokens.stream().map(Token::policy).toArray(String[]::new);
    return only.map(account -> sql.rows(GUARDS_IN_ACCOUNT, policies, account))
        .orElseGet(() -> sql.rows(GUARDS_ANYWHERE, (Object) policies))
        .map(
            rows ->
                rows.stream()
                    .filter(row -> trusts(row.getString(1), tokens))
                    .map(row -> row.getString(0))
                    .collect(Collectors.toSet()));
  }

  private static boolean trusts(String guard, List<Token> tokens) {
    return Guard.fromJson(JsonInput.parse(guard)).rules().stream()
        .anyMatch(rule -> tokens.stream().anyMatch(token -> token.fits(rule)));
  }

  private Uni<Outcome> addIfRoom(SqlClient tx, KeyRow row, Room room) {
    return Sql.rows(tx, LOCK_COUNT, row.account(), row.policy())
        .chain(() -> Sql.rows(tx, COUNT, row.account(), row.policy(), tokensOf(row), now()))
        .map(counts -> outcomeOf(counts.get(0), row, room))
        .call(outcome -> outcome == Outcome.ADDED ? insert(tx, row) : Uni.createFrom().voidItem());
  }

  private static Outcome outcomeOf(Row counts, KeyRow row, Room room) {
    if (!row.isOwners() && counts.getLong(1) >= room.onToken()) {
      return Outcome.TOO_MANY_FOR_TOKEN;
    }
    return counts.getLong(0) >= room.inAccount() ? Outcome.TOO_MANY_FOR_ACCOUNT : Outcome.ADDED;
  }

  private static Uni<?> insert(SqlClient tx, KeyRow row) {
    return Sql.rows(
            tx,
            INSERT,
            row.id(),
            row.sealed().text(),
            row.sealed().by(),
            row.account(),
            row.cpUser().orElse(null),
            row.policy(),
            tokensOf(row),
            row.name(),
            row.only().toJson().map(Object::toString).orElse(null),
            Sql.time(row.createdAt()),
            row.expiresAt().map(Sql::time).orElse(null))
        .chain(() -> keepTokens(tx, row));
  }

  private static Uni<?> keepTokens(SqlClient tx, KeyRow row) {
    return Sql.rows(tx, KEEP_TOKENS, (Object) tokensOf(row));
  }

  private OffsetDateTime now() {
    return Sql.time(clock.instant());
  }

  private static String[] tokensOf(KeyRow row) {
    return row.tokenHashes().toArray(String[]::new);
  }

  static KeySeals.Sealed sealedIn(Row row) {
    return new KeySeals.Sealed(row.getString("sealed"), row.getString("sealed_by"));
  }

  private static KeyRow toKeyRow(Row row) {
    return new KeyRow(
        row.getString("id"),
        sealedIn(row),
        row.getString("account"),
        Optional.ofNullable(row.getLong("cp_user")),
        row.getString("policy"),
        List.of(row.getArrayOfStrings("tokens")),
        row.getString("name"),
        Optional.ofNullable(row.getString("narrowing"))
            .map(json -> Narrowing.fromJson(JsonInput.parse(json)))
            .orElse(Narrowing.NONE),
        Sql.instant(row, "created_at"),
        Optional.ofNullable(instantOrNull(row, "expires_at")));
  }

  /** The CP user that is billed for a consumer's key may belong to another account. */
  private static AccessKeyListing.Entry toEntry(Row row) {
    KeyRow key = toKeyRow(row);
    return new AccessKeyListing.Entry(
        key.id(),
        key.name().isEmpty() ? null : key.name(),
        key.isOwners() ? row.getString("user_name") : null,
        key.isOwners() ? null : key.policy(),
        key.only().toJson().orElse(null),
        key.createdAt(),
        key.expiresAt().map(end -> end.truncatedTo(ChronoUnit.SECONDS)).orElse(null),
        instantOrNull(row, "last_used_at"));
  }

  private static @Nullable Instant instantOrNull(Row row, String column) {
    return row.getValue(column) == null ? null : Sql.instant(row, column);
  }
}
