package dev.countersign.acp.authn.passkey;

import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.database.Database;
import dev.countersign.service.database.NativeSql;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/**
 * WebAuthn's challenges. An open one lies in a sealed cookie, so it belongs to one browser and a
 * stranger's request stores nothing. Only an answered one is stored, so that it counts once in all
 * replicas.
 */
@Singleton
class Challenges {
  private static final String COOKIE = "passkey";
  private static final int BYTES = 32;

  /** Far beyond the cookie's life, in case the replicas' clocks differ. */
  private static final Duration REMEMBERED = Duration.ofHours(1);

  private static final String SPEND =
      """
      with swept as (
        delete from spent_challenges where challenge in (
          select challenge from spent_challenges where spent_at < ?3 for update skip locked))
      insert into spent_challenges (challenge, spent_at) values (?1, ?2) on conflict do nothing""";

  private final Database database;
  private final InstantSource clock;

  Challenges(Database database, InstantSource clock) {
    this.database = database;
    this.clock = clock;
  }

  /** A challenge counts only for the purpose that it was made for. */
  String issue(WebExchange exchange, String purpose) {
    String challenge = Secrets.random(BYTES);
    exchange
        .cookies()
        .keep(
            COOKIE,
            Json.object().put("challenge", challenge).put("purpose", purpose),
            RelyingParty.PATIENCE);
    return challenge;
  }

  String take(WebExchange exchange, String purpose) {
    return exchange
        .cookies()
        .take(COOKIE)
        .filter(kept -> kept.path("purpose").asText().equals(purpose))
        .map(kept -> kept.path("challenge").asText())
        .orElseThrow(Challenges::over);
  }

  /** Fails if the challenge has been answered before. */
  Uni<Void> spend(String challenge) {
    return database
        .write(() -> insert(challenge, clock.instant()))
        .invoke(
            inserted -> {
              if (inserted == 0) {
                throw over();
              }
            })
        .replaceWithVoid();
  }

  private static Uni<Integer> insert(String challenge, Instant now) {
    return NativeSql.of(SPEND, challenge, now, now.minus(REMEMBERED)).update();
  }

  private static Forbidden over() {
    return new Forbidden("the request for a passkey is over; try again");
  }
}
