package dev.countersign.acp.identity.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Renewing;
import dev.countersign.service.problem.Problem;
import io.quarkus.runtime.Startup;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * OpenID Connect's authorization code flow with PKCE, up to the ID token, whose signature is
 * checked as any other's.
 */
@Startup
@Singleton
public class CodeFlow {
  private static final Duration URLS_KEPT = Duration.ofMinutes(5);

  /** One browser's try at one provider. It is kept in that browser's cookie. */
  public record Attempt(
      String source, String callback, String state, String nonce, String verifier) {
    public static Attempt fresh(String source, String callback) {
      return new Attempt(
          source, callback, Secrets.random(16), Secrets.random(16), Secrets.random(32));
    }

    public static Attempt fromJson(JsonNode json) {
      return new Attempt(
          json.path("source").asText(),
          json.path("callback").asText(),
          json.path("state").asText(),
          json.path("nonce").asText(),
          json.path("verifier").asText());
    }

    public ObjectNode toJson() {
      return Json.object()
          .put("source", source)
          .put("callback", callback)
          .put("state", state)
          .put("nonce", nonce)
          .put("verifier", verifier);
    }
  }

  private record Provider(
      String issuer,
      IssuerSettings.Client client,
      Outbound link,
      Renewing<URI> authorizationUrl,
      Renewing<URI> tokenUrl) {}

  private final Map<String, Provider> bySource = new HashMap<>();

  CodeFlow(AcpSettings settings, Vertx vertx) {
    settings
        .issuers()
        .forEach(
            issuer ->
                issuer
                    .client()
                    .ifPresent(
                        client -> {
                          Discovery discovery =
                              new Discovery(
                                  issuer,
                                  new Outbound(vertx, issuer.link(), "the identity provider"));
                          bySource.put(
                              issuer.source(),
                              new Provider(
                                  issuer.issuer(),
                                  client,
                                  discovery.link(),
                                  kept(discovery, "authorization_endpoint"),
                                  kept(discovery, "token_endpoint")));
                        }));
  }

  public Uni<String> authorizationUrl(Attempt attempt) {
    Provider provider = providerOf(attempt);
    return provider
        .authorizationUrl()
        .get()
        .map(
            url ->
                url
                    + (url.getRawQuery() == null ? "?" : "&")
                    + form(
                        Map.of(
                            "response_type",
                            "code",
                            "client_id",
                            provider.client().id(),
                            "redirect_uri",
                            attempt.callback(),
                            "scope",
                            provider.client().scopes(),
                            "state",
                            attempt.state(),
                            "nonce",
                            attempt.nonce(),
                            "code_challenge",
                            Secrets.sha256(attempt.verifier()),
                            "code_challenge_method",
                            "S256")));
  }

  public Uni<String> redeem(Attempt attempt, String code) {
    Provider provider = providerOf(attempt);
    if (code.isEmpty()) {
      throw Unauthorized.because(provider.client().title() + " did not sign you in");
    }
    return provider
        .tokenUrl()
        .get()
        .chain(url -> provider.link().send(tokenRequest(url, provider.client(), attempt, code)))
        .map(
            reply -> {
              if (reply.status() != 200) {
                throw provider.link().unexpected(reply);
              }
              try {
                return checked(
                    Json.parse(reply.body().toString()).path("id_token").asText(),
                    provider,
                    attempt);
              } catch (InvalidInputException e) {
                throw provider.link().unexpected("its answer holds no ID token");
              }
            });
  }

  private static Call tokenRequest(
      URI url, IssuerSettings.Client client, Attempt attempt, String code) {
    Call call =
        Call.of("POST", url)
            .with("Content-Type", "application/x-www-form-urlencoded")
            .with("Accept", "application/json");
    client
        .secret()
        .ifPresent(
            secret ->
                call.with(
                    "Authorization",
                    "Basic "
                        + Base64.getEncoder()
                            .encodeToString(
                                (PercentCoding.encode(client.id())
                                        + ":"
                                        + PercentCoding.encode(secret))
                                    .getBytes(UTF_8))));
    return call.sending(
        Payload.of(
            form(
                Map.of(
                    "grant_type",
                    "authorization_code",
                    "code",
                    code,
                    "redirect_uri",
                    attempt.callback(),
                    "code_verifier",
                    attempt.verifier(),
                    "client_id",
                    client.id()))));
  }

  private static String checked(String idToken, Provider provider, Attempt attempt) {
    String[] parts = idToken.split("\\.", 4);
    JsonNode claims = Json.parse(Base64Url.decode(parts.length == 3 ? parts[1] : ""));
    if (!claims.path("iss").asText().equals(provider.issuer())
        || !Secrets.equal(claims.path("nonce").asText(), attempt.nonce())) {
      throw Unauthorized.because(
          "the token from " + attempt.source() + " belongs to another sign-in");
    }
    return idToken;
  }

  private Provider providerOf(Attempt attempt) {
    return Optional.ofNullable(bySource.get(attempt.source()))
        .orElseThrow(() -> new Problem(404, "there is no such identity provider"));
  }

  private static Renewing<URI> kept(Discovery discovery, String member) {
    return new Renewing<>(
        () ->
            discovery
                .url(member)
                .onFailure(InvalidInputException.class)
                .transform(any -> discovery.link().unexpected("it has no usable " + member))
                .map(url -> new Renewing.Timed<>(url, Instant.now().plus(URLS_KEPT))));
  }

  private static String form(Map<String, String> fields) {
    return new TreeMap<>(fields)
        .entrySet().stream()
            .map(field -> field.getKey() + "=" + PercentCoding.encode(field.getValue()))
            .collect(Collectors.joining("&"));
  }
}
