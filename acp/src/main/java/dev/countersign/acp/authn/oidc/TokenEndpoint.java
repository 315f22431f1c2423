package dev.countersign.acp.authn.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.acp.settings.IssuerSettings.Client;
import dev.countersign.acp.settings.IssuerSettings.ClientAuth;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Fault.UpstreamError;
import io.smallrye.mutiny.Uni;
import java.net.URI;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Redeems authorization codes as one client. */
final class TokenEndpoint {
  private static final String METHODS = "token_endpoint_auth_methods_supported";

  private final IssuerHttp http;
  private final Discovery discovery;
  private final Client client;

  TokenEndpoint(IssuerHttp http, Discovery discovery, Client client) {
    this.http = http;
    this.discovery = discovery;
    this.client = client;
  }

  /** The issuer's answer. Fails with 401 if the code is refused, and with 502 if the client is. */
  Uni<JsonNode> redeem(CodeFlow.Attempt attempt, String code) {
    return discovery
        .get()
        .chain(
            document -> {
              URI url = document.url("token_endpoint", "CLIENT_ID");
              Call call = request(url, sendsSecretInBody(document), attempt, code);
              return http.send(call).map(reply -> tokensIn(reply, url));
            });
  }

  private boolean sendsSecretInBody(Discovery.Document document) {
    return client.auth() == ClientAuth.AUTO
        ? document.lists(METHODS, "client_secret_post")
            && !document.lists(METHODS, "client_secret_basic")
        : client.auth() == ClientAuth.CLIENT_SECRET_POST;
  }

  /** The client names itself in one place only (RFC 6749 section 2.3), or Okta refuses it. */
  private Call request(URI url, boolean secretInBody, CodeFlow.Attempt attempt, String code) {
    Call call =
        Call.of("POST", url)
            .with("Content-Type", "application/x-www-form-urlencoded")
            .with("Accept", IssuerHttp.JSON);
    Map<String, String> fields = new HashMap<>();
    fields.put("grant_type", "authorization_code");
    fields.put("code", code);
    fields.put("redirect_uri", attempt.callback());
    fields.put("code_verifier", attempt.verifier());
    if (client.secret().isEmpty() || secretInBody) {
      fields.put("client_id", client.id());
      client.secret().ifPresent(secret -> fields.put("client_secret", secret));
    } else {
      String pair =
          PercentCoding.encode(client.id()) + ":" + PercentCoding.encode(client.secret().get());
      call.with(
          "Authorization", "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8)));
    }
    return call.sending(Payload.of(CodeFlow.form(fields)));
  }

  /** Only the error's code is logged, since its description may quote the request. */
  private JsonNode tokensIn(Reply reply, URI url) {
    String error =
        IssuerHttp.objectIn(reply)
            .map(json -> json.path("error").asText())
            .filter(text -> text.matches("[a-z_]{1,40}"))
            .orElse("");
    if (error.equals("invalid_grant")) {
      throw Unauthorized.because(client.title() + " did not accept this sign-in's code; try again");
    }
    String answered = "%s answered %d %s".formatted(url, reply.status(), error).strip();
    if (reply.status() == 401 || Set.of("invalid_client", "unauthorized_client").contains(error)) {
      throw http.failures()
          .explained(
              new UpstreamError(client.title() + " did not accept this ACP's credentials"),
              answered + ", so the client's id, its secret or its CLIENT_AUTH is wrong",
              "CLIENT_SECRET");
    }
    if (!error.isEmpty() && reply.status() == 400) {
      throw http.failures().ofAnswer(answered, "CLIENT_AUTH");
    }
    return http.jsonOf(reply, url, "ISSUER");
  }
}
