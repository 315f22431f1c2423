package dev.countersign.acp.identity.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.service.outbound.ExpiringValue;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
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

  /** Kubernetes serves only the first of these types, and most others only the second. */
  private static final String ACCEPT = "application/jwk-set+json, application/json";

  private record Fetched(List<JsonWebKey> keys, Instant at) {}

  private final IssuerSettings settings;
  private final IssuerLink link;
  private final Discovery discovery;
  private final ExpiringValue<Fetched> latest = new ExpiringValue<>(this::fetch);
  private volatile Instant lastRefetch = Instant.EPOCH;

  IssuerKeys(IssuerLink link, Discovery discovery) {
    this.settings = link.settings();
    this.link = link;
    this.discovery = discovery;
  }

  /** The setting that says where the keys are. */
  String setting() {
    if (settings.keysFile().isPresent()) {
      return "JWKS_FILE";
    }
    return settings.keysUrl().isPresent() ? "JWKS_URL" : "ISSUER";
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
              return fetch().invoke(latest::replace).map(ExpiringValue.Timed::value);
            })
        .map(Fetched::keys);
  }

  private Uni<ExpiringValue.Timed<Fetched>> fetch() {
    return settings
        .keysFile()
        .map(file -> link.read(file, setting()))
        .orElseGet(this::download)
        .map(document -> new Fetched(parse(document), Instant.now()))
        .map(fetched -> new ExpiringValue.Timed<>(fetched, fetched.at().plus(KEPT)))
        .onFailure(Problem.class)
        .transform(failure -> unavailable().withParticulars(failure));
  }

  private Uni<String> download() {
    return settings
        .keysUrl()
        .map(url -> Uni.createFrom().item(url))
        .orElseGet(() -> discovery.get().map(document -> document.url("jwks_uri", "JWKS_URL")))
        .chain(url -> link.document(url, ACCEPT, setting()))
        .map(JsonNode::toString);
  }

  private List<JsonWebKey> parse(String document) {
    try {
      return new JsonWebKeySet(document).getJsonWebKeys();
    } catch (JoseException | ClassCastException e) {
      throw link.refusals().ofAnswer("its keys are no JWK set", setting());
    }
  }

  private Problem unavailable() {
    return Problem.unavailable(
        "the keys of the identity provider " + settings.source() + " are not available; try again");
  }
}
