package dev.countersign.acp.identity.oidc;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.identity.external.Upstream;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.Json;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jose4j.jwa.AlgorithmConstraints;
import org.jose4j.jwk.JsonWebKey;
import org.jose4j.jwt.consumer.ErrorCodes;
import org.jose4j.jwt.consumer.InvalidJwtException;
import org.jose4j.jwt.consumer.JwtConsumerBuilder;
import org.jose4j.keys.resolvers.JwksVerificationKeyResolver;

/** Checks the JWTs of one issuer, and reads users out of them. */
final class Issuer {
  private static final String[] ALGORITHMS = {
    "RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"
  };
  private static final int SKEW_SECONDS = 30;

  private final IssuerSettings settings;
  private final Workers workers = new Workers("token checking", 2, 256);
  private final IssuerKeys keys;

  Issuer(IssuerSettings settings, Vertx vertx) {
    this.settings = settings;
    this.keys =
        new IssuerKeys(
            settings, new Outbound(vertx, settings.link(), "the identity provider"), workers);
  }

  /** Fails with 401, or with 503 if the keys cannot be had. */
  Uni<Issuers.Vouched> check(String token, String keyId) {
    return keys.including(keyId).chain(known -> workers.call(() -> read(verify(token, known))));
  }

  private JsonNode verify(String token, List<JsonWebKey> known) {
    JwksVerificationKeyResolver resolver = new JwksVerificationKeyResolver(known);
    resolver.setDisambiguateWithVerifySignature(true);
    try {
      return Json.parse(
          new JwtConsumerBuilder()
              .setVerificationKeyResolver(resolver)
              .setJwsAlgorithmConstraints(AlgorithmConstraints.ConstraintType.PERMIT, ALGORITHMS)
              .setExpectedIssuer(settings.issuer())
              .setExpectedAudience(settings.audiences().toArray(String[]::new))
              .setRequireSubject()
              .setRequireExpirationTime()
              .setRequireIssuedAt()
              .setAllowedClockSkewInSeconds(SKEW_SECONDS)
              .build()
              .processToClaims(token)
              .getRawJson());
    } catch (InvalidJwtException e) {
      // The exception's own message quotes the token.
      throw refusal(
          e.hasExpired()
              ? "has expired"
              : e.hasErrorCode(ErrorCodes.AUDIENCE_INVALID)
                      || e.hasErrorCode(ErrorCodes.AUDIENCE_MISSING)
                  ? "is meant for another audience"
                  : "is not valid");
    }
  }

  private Issuers.Vouched read(JsonNode claims) {
    long now = Instant.now().getEpochSecond();
    long issued = claims.path("iat").asLong();
    long until = Math.min(claims.path("exp").asLong(), issued + settings.maxAge().toSeconds());
    if (issued > now + SKEW_SECONDS || until <= now) {
      throw refusal("has expired, is too old, or lies in the future");
    }
    if (settings.nameClaim().equals("email") && !claims.path("email_verified").asBoolean()) {
      throw refusal("has no verified email address");
    }
    // Entra ID leaves out the groups of a user who has many, and a deny rule would then miss.
    if (claims.path("_claim_names").has(settings.groupsClaim()) || claims.has("hasgroups")) {
      throw refusal("does not list all of its user's groups");
    }
    ObjectNode attributes = Json.object();
    settings
        .attributes()
        .forEach(
            (ours, theirs) ->
                Optional.of(claim(claims, theirs))
                    .filter(value -> !value.isMissingNode() && !value.isNull())
                    .ifPresent(value -> attributes.set(ours, value)));
    JsonNode groups = claim(claims, settings.groupsClaim());
    List<String> names =
        (groups.isArray() ? groups.valueStream() : Stream.of(groups))
            .map(JsonNode::asText)
            .toList();
    return new Issuers.Vouched(
        Upstream.of(
                settings.source(),
                requireNonNullElse(claim(claims, settings.nameClaim()).textValue(), ""),
                claims.path("sub").asText(),
                names,
                attributes)
            .orElseThrow(() -> refusal("has no usable name in " + settings.nameClaim())),
        Instant.ofEpochSecond(until));
  }

  /** A claim's name, or with a slash first a JSON pointer to one that is nested. */
  private static JsonNode claim(JsonNode claims, String name) {
    return name.startsWith("/") ? claims.at(name) : claims.path(name);
  }

  private Problem refusal(String fault) {
    return Unauthorized.because("the token from " + settings.source() + " " + fault);
  }
}
