package dev.countersign.cp.token;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Token;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.VerifyingKey;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

@Entity
@Table(name = "tokens")
class TokenRow extends PanacheEntityBase {
  @Id String hash;
  String policy;
  long cpUser;
  Instant expiresAt;
  boolean authenticated;

  /** The guard's keys as a JSON list, until the token is authenticated. */
  @Nullable String keys;

  @Nullable Integer level;
  @Nullable String signer;

  /** Also null for a token that an earlier release authenticated, whose grant ends with it. */
  @Nullable Instant grantEndsAt;

  static ObjectNode columnsOfPending(Token token) {
    List<VerifyingKey> keys = ((Token.Pending) token.state()).keys();
    return Json.object()
        .put("hash", token.hash())
        .put("policy", token.policy())
        .put("cp_user", token.cpUser())
        .put("expires_at", token.expiresAt().toString())
        .put("authenticated", false)
        .put(
            "keys",
            Json.array().addAll(keys.stream().map(VerifyingKey::toJwk).toList()).toString());
  }

  static ObjectNode columnsOfAuthenticated(Token token) {
    Token.Authenticated state = (Token.Authenticated) token.state();
    return Json.object()
        .put("hash", token.hash())
        .put("level", state.level())
        .put("signer", state.signer())
        .put("grant_ends_at", state.grantEndsAt().toString())
        .put("expires_at", token.expiresAt().toString());
  }

  Token toToken() {
    Token.State state =
        authenticated
            ? new Token.Authenticated(
                requireNonNull(level),
                requireNonNull(signer),
                requireNonNullElse(grantEndsAt, expiresAt))
            : new Token.Pending(
                JsonInput.parse(requireNonNull(keys))
                    .list(1, GuardRule.MAX_KEYS, VerifyingKey::fromJwk));
    return new Token(hash, policy, cpUser, expiresAt, state);
  }
}
