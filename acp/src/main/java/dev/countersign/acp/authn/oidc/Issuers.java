package dev.countersign.acp.authn.oidc;

import dev.countersign.acp.authn.external.ExternalUser;
import dev.countersign.acp.settings.AcpSettings;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The configured OpenID Connect issuers. */
@Startup
@Singleton
public class Issuers {
  /** A user, and the time up to which its token may be believed. */
  public record VerifiedUser(ExternalUser user, Instant until) {}

  private final Map<String, Issuer> byIssuer = new HashMap<>();

  Issuers(AcpSettings settings, Vertx vertx, InstantSource clock) {
    settings.issuers().forEach(each -> byIssuer.put(each.issuer(), new Issuer(each, vertx, clock)));
  }

  /** The check of a token that claims to come from one of them, and empty for any other token. */
  public Optional<Uni<VerifiedUser>> check(String token) {
    if (byIssuer.isEmpty()) {
      return Optional.empty();
    }
    return TokenVerifier.unverifiedIssuer(token)
        .map(byIssuer::get)
        .map(issuer -> issuer.withBearer(token));
  }

  Optional<Issuer> labelled(String source) {
    return byIssuer.values().stream()
        .filter(issuer -> issuer.settings().source().equals(source))
        .findFirst();
  }
}
