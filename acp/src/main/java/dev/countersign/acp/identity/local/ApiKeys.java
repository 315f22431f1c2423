package dev.countersign.acp.identity.local;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.database.Database;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/** Local users' API keys. */
@Singleton
public class ApiKeys {
  private static final String PREFIX = "csk_";
  private static final Pattern FORM = Pattern.compile(PREFIX + "[\\w-]{43}");
  private static final int MAX_PER_USER = 100;
  private static final int MAX_DAYS = 3650;

  private final Database database;

  ApiKeys(Database database) {
    this.database = database;
  }

  public static boolean isKey(String secret) {
    return FORM.matcher(secret).matches();
  }

  /** Empty if the key is unknown, revoked or expired, or its user disabled. */
  public Uni<Optional<Caller>> check(String secret, String address) {
    return database
        .read(
            () ->
                ApiKeyRow.<ApiKeyRow>find(
                        "hash = ?1 and (expiresAt is null or expiresAt > ?2)",
                        Secrets.sha256(secret),
                        Instant.now())
                    .firstResult()
                    .onItem()
                    .ifNotNull()
                    .transformToUni(
                        key ->
                            UserRow.<UserRow>find("id = ?1 and disabled = false", key.userId)
                                .firstResult()
                                .onItem()
                                .ifNotNull()
                                .transform(
                                    user ->
                                        new Caller(
                                            user.identity(SignInMethod.API_KEY),
                                            new Caller.Proof(
                                                user.credentialEpoch,
                                                Optional.of(key.id),
                                                Optional.ofNullable(key.expiresAt)),
                                            Optional.empty(),
                                            address))))
        .map(Optional::ofNullable);
  }

  /** The answer holds the key, which is never shown again. */
  Uni<ObjectNode> create(Caller caller, String user, JsonInput wish) {
    String name = wish.only("name", "days").required("name").text(Names.MAX_LENGTH);
    Optional<Duration> lifetime =
        wish.optional("days").map(days -> Duration.ofDays(days.integer(1, MAX_DAYS)));
    String secret = PREFIX + Secrets.random(32);
    ApiKeyRow key = new ApiKeyRow();
    key.id = UUID.randomUUID();
    key.name = name;
    key.hash = Secrets.sha256(secret);
    key.createdAt = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    key.expiresAt = lifetime.map(key.createdAt::plus).orElse(null);
    return database
        .write(
            () ->
                UserRow.takeTurn()
                    .chain(() -> UserRow.existing(user))
                    .invoke(row -> key.userId = row.id)
                    .chain(() -> ApiKeyRow.count("userId", key.userId))
                    .invoke(ApiKeys::refuseIfFull)
                    .call(() -> key.persist())
                    .call(
                        () -> Event.by(caller, "key.create").about(user + " " + key.id).persist()))
        .map(done -> key.toJson().put("key", secret));
  }

  Uni<List<ApiKeyRow>> list(String user) {
    return database.read(
        () ->
            UserRow.existing(user)
                .chain(row -> ApiKeyRow.list("userId = ?1 order by createdAt, id", row.id)));
  }

  Uni<Void> revoke(Caller caller, String user, String id) {
    return database.write(
        () ->
            UserRow.existing(user)
                .chain(row -> ApiKeyRow.<ApiKeyRow>list("userId", row.id))
                .map(
                    keys ->
                        keys.stream()
                            .filter(key -> key.id.toString().equals(id))
                            .findAny()
                            .orElseThrow(() -> new Problem(404, "the user has no key of this id")))
                .chain(ApiKeyRow::delete)
                .call(() -> Event.by(caller, "key.delete").about(user + " " + id).persist()));
  }

  private static void refuseIfFull(long count) {
    if (count >= MAX_PER_USER) {
      throw new Problem(409, "a user may have at most " + MAX_PER_USER + " keys; delete one first");
    }
  }
}
