package dev.countersign.cp.store.swift;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Urls;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.ExpiringValue;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.UpstreamError;
import io.smallrye.mutiny.Uni;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.format.DateTimeParseException;

/** Gets a session at a Swift: by v1 auth, or from Keystone v3. */
record SwiftSignIn(
    BackendSettings settings, Outbound link, InstantSource clock, SignInBackoff backoff) {
  private static final Duration UNSTATED_LIFETIME = Duration.ofHours(1);

  record Session(URI storageUrl, String token) {
    @Override
    public String toString() {
      return "a session at " + storageUrl;
    }
  }

  Uni<ExpiringValue.Timed<Session>> signIn() {
    if (!backoff.allowsAttempt()) {
      return Uni.createFrom().failure(refusal());
    }
    boolean v1 = settings.option("AUTH").equals("v1");
    Call call =
        v1
            ? Call.of("GET", settings.url())
                .with("X-Auth-User", settings.user())
                .with("X-Auth-Key", settings.key())
            : Call.of("POST", settings.url(), settings.basePath() + "/auth/tokens")
                .with("Content-Type", "application/json")
                .sending(Payload.of(keystoneRequest().toString()));
    return link.sendRepeatedly(call)
        .map(
            reply -> {
              if (reply.status() == 401 || reply.status() == 403) {
                throw refusal().withParticulars(logRefusal(backoff.refused()));
              }
              if (!reply.isSuccess()) {
                throw link.unexpected(reply);
              }
              backoff.accepted();
              try {
                return v1 ? fromV1(reply) : fromKeystone(reply);
              } catch (InvalidInputException | DateTimeParseException e) {
                throw link.unexpected("its answer to the sign-in is wrong: " + e.getMessage());
              }
            });
  }

  private static Failure refusal() {
    return new UpstreamError("the store refuses the CP's sign-in; the operator must check it");
  }

  private Failure logRefusal(Duration pause) {
    String others = settings.option("AUTH").equals("password") ? ", _DOMAIN, _PROJECT" : "";
    return link.unexpected(
        "it refuses the sign-in; check %s_USER%s and _KEY. The next attempt is in %d min, or at a restart"
            .formatted(settings.link().name(), others, pause.toMinutes()));
  }

  private ObjectNode keystoneRequest() {
    ObjectNode request = Json.object();
    ObjectNode auth = request.putObject("auth");
    ObjectNode identity = auth.putObject("identity");
    if (settings.option("AUTH").equals("password")) {
      identity.putArray("methods").add("password");
      identity
          .putObject("password")
          .putObject("user")
          .put("name", settings.user())
          .put("password", settings.key())
          .putObject("domain")
          .put("name", settings.option("DOMAIN"));
      auth.putObject("scope")
          .putObject("project")
          .put("name", settings.option("PROJECT"))
          .putObject("domain")
          .put("name", settings.option("DOMAIN"));
    } else {
      identity.putArray("methods").add("application_credential");
      identity
          .putObject("application_credential")
          .put("id", settings.user())
          .put("secret", settings.key());
    }
    return request;
  }

  private ExpiringValue.Timed<Session> fromV1(Reply reply) {
    long seconds = Math.min(reply.number("X-Auth-Token-Expires"), Integer.MAX_VALUE);
    return session(
        reply.header("X-Storage-Url"),
        reply.header("X-Auth-Token"),
        seconds > 0 ? Duration.ofSeconds(seconds) : UNSTATED_LIFETIME);
  }

  private ExpiringValue.Timed<Session> fromKeystone(Reply reply) {
    JsonNode token = Json.parse(reply.body().getBytes()).path("token");
    String region = settings.option("REGION");
    String url =
        token
            .path("catalog")
            .valueStream()
            .filter(service -> service.path("type").asText().equals("object-store"))
            .flatMap(service -> service.path("endpoints").valueStream())
            .filter(
                endpoint ->
                    endpoint.path("interface").asText().equals(settings.option("INTERFACE")))
            .filter(
                endpoint ->
                    region.isEmpty()
                        || region.equals(endpoint.path("region_id").asText())
                        || region.equals(endpoint.path("region").asText()))
            .map(endpoint -> endpoint.path("url").asText())
            .findFirst()
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        "the catalog has no object-store for this region and interface"));
    return session(
        url,
        reply.header("X-Subject-Token"),
        Duration.between(clock.instant(), Instant.parse(token.path("expires_at").asText())));
  }

  private ExpiringValue.Timed<Session> session(String url, String token, Duration lifetime) {
    return new ExpiringValue.Timed<>(
        new Session(Urls.parse(url.replaceFirst("/+\\z", "")), token),
        clock.instant().plus(lifetime.multipliedBy(9).dividedBy(10)));
  }
}
