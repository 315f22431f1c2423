package dev.countersign.acp.grant;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.Answers;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;

/** The ACP's keys: for owners' guards, and for partners' users, to whom this ACP is a CP. */
@Singleton
@Path("/.well-known")
public class KeyRoutes {
  @RegisterForReflection
  record KeySet(List<ObjectNode> keys) implements Answer {}

  private final KeySet keySet;
  private final String descriptor;

  KeyRoutes(AcpSettings settings) {
    keySet = new KeySet(settings.publicKeys().stream().map(VerifyingKey::toPublishedJwk).toList());
    descriptor = Descriptor.sign(settings.signingKey(), settings.origins());
  }

  @GET
  @Path("/jwks.json")
  @Admits(Audience.ANYONE)
  public Uni<Response> keys() {
    return Uni.createFrom().item(Answers.json(200, keySet));
  }

  @GET
  @Path("/countersign-cp")
  @Admits(Audience.ANYONE)
  public Uni<Response> descriptor() {
    return Uni.createFrom().item(Response.ok(descriptor, "application/jose").build());
  }
}
