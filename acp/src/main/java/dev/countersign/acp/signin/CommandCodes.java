package dev.countersign.acp.signin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.identity.session.Sessions;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.secret.Seal;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import java.time.Instant;

/**
 * One-minute codes that carry a session to the command that holds their PKCE verifier (RFC 7636).
 */
@ApplicationScoped
class CommandCodes {
  private static final Duration LIFETIME = Duration.ofMinutes(1);

  private final Seal seal;

  CommandCodes(AcpSettings settings) {
    this.seal = new Seal(settings.sessionSecret(), "command's code");
  }

  String issue(Sessions.Opened opened, String challenge) {
    return seal.encrypt(
        Json.object()
            .put("challenge", challenge)
            .put("until", Instant.now().plus(LIFETIME).getEpochSecond())
            .set("session", opened.toJson()));
  }

  /** The session as {@code POST /sessions} gives it. */
  JsonNode redeem(String code, String verifier) {
    return seal.decrypt(code)
        .filter(
            json ->
                Instant.now().getEpochSecond() < json.path("until").asLong()
                    && Secrets.equal(Secrets.sha256(verifier), json.path("challenge").asText()))
        .orElseThrow(() -> new Problem(403, "the code has expired, or the verifier is not its own"))
        .path("session");
  }
}
