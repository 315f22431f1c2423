package dev.countersign.acp.authn.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.settings.ClaimName;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What an issuer has said of one user: a token whose signature held, and perhaps UserInfo's answer.
 *
 * @param scopes those that were granted, where the issuer has told them
 */
record Claims(JsonNode token, Optional<JsonNode> userInfo, Optional<List<String>> scopes) {
  /** An access token may list its scopes; an ID token does not. */
  static Claims ofBearer(JsonNode token) {
    JsonNode scopes = token.has("scope") ? token.path("scope") : token.path("scp");
    return new Claims(token, Optional.empty(), scopesIn(scopes));
  }

  static Optional<List<String>> scopesIn(JsonNode value) {
    if (value.isArray()) {
      return Optional.of(value.valueStream().map(JsonNode::asText).toList());
    }
    return Optional.ofNullable(value.textValue()).map(text -> List.of(text.split(" +")));
  }

  Claims with(JsonNode answer) {
    return new Claims(token, Optional.of(answer), scopes);
  }

  /** The token comes first. */
  Stream<JsonNode> documents() {
    return Stream.concat(Stream.of(token), userInfo.stream());
  }

  Stream<JsonNode> values(ClaimName name) {
    return documents().flatMap(document -> name.in(document).stream());
  }

  Optional<JsonNode> first(ClaimName name) {
    return values(name).findFirst();
  }
}
