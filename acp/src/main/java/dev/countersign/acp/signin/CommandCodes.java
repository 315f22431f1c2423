package dev.countersign.acp.signin;

import dev.countersign.acp.authn.session.SessionAnswer;
import dev.countersign.acp.authn.session.Sessions;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.secret.Seal;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import java.time.InstantSource;

/**
 * One-minute codes that carry a session to the command that holds their PKCE verifier (RFC 7636).
 */
@ApplicationScoped
class CommandCodes {
  private static final Duration LIFETIME = Duration.ofMinutes(1);

  private final Seal seal;
  private final InstantSource clock;

  CommandCodes(AcpSettings settings, InstantSource clock) {
    this.seal = new Seal(settings.sessionSecret(), "command's code");
    this.clock = clock;
  }

  String issue(Sessions.Opened opened, String challenge) {
    return seal.encrypt(
        Json.object()
            .put("challenge", challenge)
            .put("until", clock.instant().plus(LIFETIME).getEpochSecond())
            .set("session", AnswerJson.of(opened.toAnswer(clock.instant()))));
  }

  /** The session as {@code POST /sessions} gives it. */
  SessionAnswer redeem(String code, String verifier) {
    return seal.decrypt(code)
        .filter(
            json ->
                clock.instant().getEpochSecond() < json.path("until").asLong()
                    && Secrets.equal(Secrets.sha256(verifier), json.path("challenge").asText()))
        .map(json -> json.path("session"))
        .map(
            session ->
                new SessionAnswer(
                    session.path("token").asText(), session.path("expires_in").asLong()))
        .orElseThrow(() -> new Forbidden("the code has expired, or the verifier is not its own"));
  }
}
