package dev.countersign.acp.grant;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Answers;
import io.smallrye.mutiny.Uni;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** Pub_ACP, for owners to put in their guards. */
@Path(Wire.JWKS_PATH)
public class KeyRoutes {
  private final ObjectNode keySet = Json.object();

  KeyRoutes(AcpSettings settings) {
    keySet.putArray("keys").add(settings.signingKey().verifyingKey().toPublishedJwk());
  }

  @GET
  @Admits(Audience.ANYONE)
  public Uni<Response> keys() {
    return Uni.createFrom().item(Answers.json(200, keySet));
  }
}
