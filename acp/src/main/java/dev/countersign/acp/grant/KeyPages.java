package dev.countersign.acp.grant;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.Json;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** The ACP's keys, and where a rotation stands. */
@Browser
@Path("/console/keys")
public class KeyPages {
  private final Console console;
  private final AcpSettings settings;

  KeyPages(Console console, AcpSettings settings) {
    this.console = console;
    this.settings = settings;
  }

  @GET
  @Admits(Audience.OWNERS)
  public Uni<Response> show(RoutingContext routing) {
    ObjectNode model = Json.object().put("acp", settings.origin());
    settings
        .publicKeys()
        .forEach(
            key ->
                model
                    .withArray("published")
                    .addObject()
                    .put("thumbprint", key.thumbprint())
                    .put("algorithm", key.toPublishedJwk().path("alg").asText())
                    .put("jwk", key.toJwk().toString())
                    .put("signs", key.equals(settings.signingKey().verifyingKey())));
    return Uni.createFrom().item(console.visit(routing).page("keys", model).toResponse());
  }
}
