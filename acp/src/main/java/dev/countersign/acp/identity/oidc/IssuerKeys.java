package dev.countersign.acp.identity.oidc;

import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Renewing;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jose4j.jwk.JsonWebKey;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.lang.JoseException;

/** An issuer's signing keys. Only configured URLs, and the one that they name, are ever fetched. */
final class IssuerKeys {
  private static final Duration KEPT = Duration.ofMinutes(5);

  /** A stranger can make up key ids, but cannot make us fetch more often than this. */
  private static final Duration MIN_PAUSE = Duration.ofSeconds(3);

  private record Fetched(List<JsonWebKey> keys, Instant at) {}

  private final IssuerSettings settings;
  private final Outbound link;
  private final Workers workers;
  private final Discovery discovery;
  private final Renewing<Fetched> latest = new Renewing<>(this::fetch);
  private volatile Instant lastRefetch = Instant.EPOCH;

  IssuerKeys(IssuerSettings settings, Outbound link, Workers workers) {
    this.settings = settings;
    this.link = link;
    this.workers = workers;
    this.discovery = new Discovery(settings, link);
  }

  /** The keys, fetched anew if they lack this id, as they do just after a rotation. */
  Uni<List<JsonWebKey>> including(String keyId) {
    return latest
        .get()
        .chain(
            known -> {
              Instant pauseStart = Instant.now().minus(MIN_PAUSE);
              if (keyId.isEmpty()
                  || known.keys().stream().anyMatch(key -> keyId.equals(key.getKeyId()))
                  || known.at().isAfter(pauseStart)) {
                return Uni.createFrom().item(known);
              }
              if (lastRefetch.isAfter(pauseStart)) {
                return Uni.createFrom().failure(unavailable());
              }
              lastRefetch = Instant.now();
              return fetch().invoke(latest::replace).map(Renewing.Timed::value);
            })
        .map(Fetched::keys);
  }

  private Uni<Renewing.Timed<Fetched>> fetch() {
    Uni<String> document =
        settings
            .keysFile()
            .map(file -> workers.call(() -> Files.readString(file)))
            .orElseGet(() -> keysUrl().chain(discovery::get));
    return document
        .map(this::parse)
        .map(
            keys ->
                new Renewing.Timed<>(new Fetched(keys, Instant.now()), Instant.now().plus(KEPT)))
        .onFailure()
        .transform(
            failure -> {
              if (!(failure instanceof Problem)) {
                link.unexpected("its keys cannot be read: " + failure.getMessage());
              }
              return unavailable();
            });
  }

  private Uni<URI> keysUrl() {
    return settings
        .keysUrl()
        .map(url -> Uni.createFrom().item(url))
        .orElseGet(() -> discovery.url("jwks_uri"));
  }

  private List<JsonWebKey> parse(String document) {
    try {
      return new JsonWebKeySet(document).getJsonWebKeys();
    } catch (JoseException e) {
      throw link.unexpected("its keys are no JWK set");
    }
  }

  private Problem unavailable() {
    return Problem.unavailable(
        "the keys of the identity provider " + settings.source() + " are not available; try again");
  }
}
