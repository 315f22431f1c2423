package dev.countersign.cp.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.token.Token;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import java.util.List;
import java.util.Optional;

/** Names a session and tokens by their hashes. It proves nothing, so it travels only sealed. */
public record CredentialHashes(Optional<String> sessionHash, List<String> tokenHashes) {
  /** Those of the credentials that counted for the caller. */
  public static CredentialHashes to(Credentials credentials, Caller caller) {
    return new CredentialHashes(
        credentials.session().filter(session -> caller.user().isPresent()).map(Secrets::sha256),
        caller.authenticatedTokens().stream().map(Token::hash).toList());
  }

  public static CredentialHashes fromJson(JsonNode json) {
    return new CredentialHashes(
        Optional.ofNullable(json.path("session").textValue()),
        json.path("tokens").valueStream().map(JsonNode::asText).toList());
  }

  public ObjectNode toJson() {
    ObjectNode json = Json.object().set("tokens", Json.strings(tokenHashes));
    sessionHash.ifPresent(hash -> json.put("session", hash));
    return json;
  }
}
