package dev.countersign.acp.identity.oidc;

import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import io.smallrye.mutiny.Uni;
import java.net.URI;

/** An issuer's discovery document, which names its other URLs. */
record Discovery(IssuerSettings settings, Outbound link) {
  Uni<URI> url(String member) {
    return get(URI.create(
            settings.issuer().replaceFirst("/\\z", "") + "/.well-known/openid-configuration"))
        .map(Json::parse)
        .map(
            document -> {
              if (!document.path("issuer").asText().equals(settings.issuer())) {
                throw link.unexpected("its discovery document names another issuer");
              }
              return IssuerSettings.secureUrl(document.path(member).asText());
            });
  }

  Uni<String> get(URI url) {
    return link.send(
            Call.of("GET", url)
                .with("Accept", "application/json")
                .with("User-Agent", "countersign"))
        .map(
            reply -> {
              if (reply.status() != 200) {
                throw link.unexpected(reply);
              }
              return reply.body().toString();
            });
  }
}
