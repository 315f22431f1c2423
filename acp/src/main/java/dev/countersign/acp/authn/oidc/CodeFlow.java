package dev.countersign.acp.authn.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.problem.Refusal.NotFound;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** OpenID Connect's authorization code flow with PKCE. */
@Singleton
public class CodeFlow {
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

  private record Provider(Issuer issuer, IssuerSettings.Client client) {}

  private final Issuers issuers;

  CodeFlow(Issuers issuers) {
    this.issuers = issuers;
  }

  /** Where the provider sends the browser back to. */
  public static String callback(String origin, String source) {
    return origin + "/sign-in/oidc/" + source + "/callback";
  }

  public Uni<String> authorizationUrl(Attempt attempt) {
    Provider provider = providerOf(attempt);
    String query =
        form(
            Map.of(
                "response_type", "code",
                "client_id", provider.client().id(),
                "redirect_uri", attempt.callback(),
                "scope", provider.client().scopes(),
                "state", attempt.state(),
                "nonce", attempt.nonce(),
                "code_challenge", Secrets.sha256(attempt.verifier()),
                "code_challenge_method", "S256"));
    return provider
        .issuer()
        .discover()
        .map(document -> document.url("authorization_endpoint", "CLIENT_ID"))
        .map(url -> url + (url.getRawQuery() == null ? "?" : "&") + query);
  }

  /** The user who signed in at the provider. */
  public Uni<Issuers.VerifiedUser> redeem(Attempt attempt, String code) {
    Provider provider = providerOf(attempt);
    if (code.isEmpty()) {
      throw Unauthorized.because(provider.client().title() + " did not sign you in");
    }
    return provider.issuer().withCode(provider.client(), attempt, code);
  }

  private Provider providerOf(Attempt attempt) {
    return issuers
        .labelled(attempt.source())
        .flatMap(issuer -> issuer.settings().client().map(client -> new Provider(issuer, client)))
        .orElseThrow(() -> new NotFound("there is no such identity provider"));
  }

  static String form(Map<String, String> fields) {
    return new TreeMap<>(fields)
        .entrySet().stream()
            .map(field -> field.getKey() + "=" + PercentCoding.encode(field.getValue()))
            .collect(Collectors.joining("&"));
  }
}
