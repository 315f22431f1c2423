package dev.countersign.it.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Urls;
import dev.countersign.stack.host.Ports;
import java.net.URI;
import java.util.Base64;

/**
 * Keycloak's UMA round for a user who is signed in: a ticket, a token for it, and that token's
 * introspection.
 */
final class Uma {
  private static final String FORM = "application/x-www-form-urlencoded";

  private final URI issuer = URI.create(Needs.variable("PEER_OIDC_ISSUER"));
  private final String tokens = issuer.getPath() + "/protocol/openid-connect/token";
  private final String server = basic("PEER_UMA_SERVER_ID", "PEER_UMA_SERVER_SECRET");

  Contest.Load load() {
    return seconds -> {
      try (RawHttp http = connect()) {
        String protection =
            bearer(post(http, tokens, server, FORM, "grant_type=client_credentials"));
        String user =
            bearer(
                post(
                    http,
                    tokens,
                    basic("PEER_OIDC_CLIENT_ID", "PEER_OIDC_CLIENT_SECRET"),
                    FORM,
                    "grant_type=password&username="
                        + Needs.variable("PEER_OIDC_USER")
                        + "&password="
                        + Needs.variable("PEER_OIDC_PASSWORD")));
        String resource =
            Json.parse(
                    http.head(
                            "GET "
                                + issuer.getPath()
                                + "/authz/protection/resource_set?name="
                                + Needs.variable("PEER_UMA_RESOURCE"),
                            protection)
                        .read()
                        .body())
                .path(0)
                .asText();
        return Contest.ofClients(this::connect, client -> round(client, protection, user, resource))
            .run(seconds);
      }
    };
  }

  private boolean round(RawHttp http, String protection, String user, String resource) {
    String ticket =
        post(
                http,
                issuer.getPath() + "/authz/protection/permission",
                protection,
                "application/json",
                "[{\"resource_id\": \"" + resource + "\", \"resource_scopes\": [\"read\"]}]")
            .path("ticket")
            .asText();
    String token =
        post(
                http,
                tokens,
                user,
                FORM,
                "grant_type=urn:ietf:params:oauth:grant-type:uma-ticket&ticket=" + ticket)
            .path("access_token")
            .asText();
    return post(
            http,
            tokens + "/introspect",
            server,
            FORM,
            "token_type_hint=requesting_party_token&token=" + token)
        .path("active")
        .asBoolean();
  }

  private RawHttp connect() {
    return RawHttp.connect(Urls.origin(issuer), Ports.HOST);
  }

  private static JsonNode post(
      RawHttp http, String path, String authorization, String type, String body) {
    return Json.parse(
        http.head(
                "POST " + path,
                authorization,
                "Content-Type: " + type,
                "Content-Length: " + body.length())
            .send(body)
            .read()
            .body());
  }

  private static String bearer(JsonNode answer) {
    return "Authorization: Bearer " + answer.path("access_token").asText();
  }

  private static String basic(String name, String secret) {
    return "Authorization: Basic "
        + Base64.getEncoder()
            .encodeToString((Needs.variable(name) + ":" + Needs.variable(secret)).getBytes(UTF_8));
  }
}
