package dev.countersign.acp.authn.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.service.outbound.ExpiringValue;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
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
  private final IssuerHttp http;
  private final Discovery discovery;
  private final ExpiringValue<Fetched> latest;
  private final InstantSource clock;
  private volatile Instant lastRefetch = Instant.EPOCH;

  IssuerKeys(IssuerHttp http, Discovery discovery, InstantSource clock) {
    this.settings = http.settings();
    this.http = http;
    this.discovery = discovery;
    this.clock = clock;
    this.latest = new ExpiringValue<>(clock, this::fetch);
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
    return latest.get().chain(known -> refetchIfLacking(known, keyId)).map(Fetched::keys);
  }

  private Uni<Fetched> refetchIfLacking(Fetched known, String keyId) {
    Instant pauseStart = clock.instant().minus(MIN_PAUSE);
    if (keyId.isEmpty()
        || known.keys().stream().anyMatch(key -> keyId.equals(key.getKeyId()))
        || known.at().isAfter(pauseStart)) {
      return Uni.createFrom().item(known);
    }
    if (lastRefetch.isAfter(pauseStart)) {
      return Uni.createFrom().failure(unavailable());
    }
    lastRefetch = clock.instant();
    return fetch().invoke(latest::replace).map(ExpiringValue.Timed::value);
  }

  private Uni<ExpiringValue.Timed<Fetched>> fetch() {
    return settings
        .keysFile()
        .map(file -> http.read(file, setting()))
        .orElseGet(this::download)
        .map(document -> new Fetched(parse(document), clock.instant()))
        .map(fetched -> new ExpiringValue.Timed<>(fetched, fetched.at().plus(KEPT)))
        .onFailure(Failure.class)
        .transform(failure -> unavailable().withParticulars(failure));
  }

  private Uni<String> download() {
    return settings
        .keysUrl()
        .map(url -> Uni.createFrom().item(url))
        .orElseGet(() -> discovery.get().map(document -> document.url("jwks_uri", "JWKS_URL")))
        .chain(url -> http.document(url, ACCEPT, setting()))
        .map(JsonNode::toString);
  }

  private List<JsonWebKey> parse(String document) {
    try {
      return new JsonWebKeySet(document).getJsonWebKeys();
    } catch (JoseException | ClassCastException e) {
      throw http.failures().ofAnswer("its keys are no JWK set", setting());
    }
  }

  private Failure unavailable() {
    return new Unavailable(
        "the keys of the identity provider " + settings.source() + " are not available; try again");
  }
}
