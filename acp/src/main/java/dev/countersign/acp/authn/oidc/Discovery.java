package dev.countersign.acp.authn.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import dev.countersign.service.outbound.ExpiringValue;
import io.smallrye.mutiny.Uni;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;

/** An issuer's discovery document, which names its other URLs and what it can do. */
final class Discovery {
  private static final Duration KEPT = Duration.ofMinutes(5);

  record Document(JsonNode json, IssuerFailures failures) {
    boolean has(String member) {
      return json.hasNonNull(member);
    }

    /** Fails with 502 unless the member is a secure URL. {@code setting} is why it is needed. */
    URI url(String member, String setting) {
      try {
        return IssuerSettings.secureUrl(json.path(member).asText());
      } catch (InvalidInputException e) {
        throw failures.ofAnswer("its discovery document has no HTTPS URL in " + member, setting);
      }
    }

    boolean lists(String member, String value) {
      return json.path(member).valueStream().anyMatch(entry -> entry.asText().equals(value));
    }
  }

  private final IssuerHttp http;
  private final ExpiringValue<Document> latest;
  private final InstantSource clock;

  Discovery(IssuerHttp http, InstantSource clock) {
    this.http = http;
    this.clock = clock;
    this.latest = new ExpiringValue<>(clock, this::fetch);
  }

  Uni<Document> get() {
    return latest.get();
  }

  private Uni<ExpiringValue.Timed<Document>> fetch() {
    String base = http.settings().issuer().replaceFirst("/\\z", "");
    URI url = URI.create(base + "/.well-known/openid-configuration");
    return http.document(url, IssuerHttp.JSON, "ISSUER")
        .map(json -> new ExpiringValue.Timed<>(checked(json), clock.instant().plus(KEPT)));
  }

  private Document checked(JsonNode json) {
    String named = json.path("issuer").asText();
    if (!named.equals(http.settings().issuer())) {
      throw http.failures()
          .ofAnswer(
              "its discovery document names another issuer, " + Text.abridged(named, 200),
              "ISSUER");
    }
    return new Document(json, http.failures());
  }
}
