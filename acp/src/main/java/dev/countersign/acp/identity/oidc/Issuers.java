package dev.countersign.acp.identity.oidc;

import dev.countersign.acp.identity.external.Upstream;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The configured OpenID Connect issuers. */
@Startup
@Singleton
public class Issuers {
  /** A user, and the time up to which its token may be believed. */
  public record Vouched(Upstream user, Instant until) {}

  private final Map<String, Issuer> byIssuer = new HashMap<>();

  Issuers(AcpSettings settings, Vertx vertx) {
    settings.issuers().forEach(each -> byIssuer.put(each.issuer(), new Issuer(each, vertx)));
  }

  /** The check of a token that claims to come from one of them, and empty for any other token. */
  public Optional<Uni<Vouched>> check(String token) {
    String[] parts = token.split("\\.", 4);
    if (byIssuer.isEmpty() || parts.length != 3) {
      return Optional.empty();
    }
    try {
      String keyId = Json.parse(Base64Url.decode(parts[0])).path("kid").asText();
      return Optional.ofNullable(
              byIssuer.get(Json.parse(Base64Url.decode(parts[1])).path("iss").asText()))
          .map(issuer -> issuer.check(token, keyId));
    } catch (InvalidInputException e) {
      return Optional.empty();
    }
  }
}
