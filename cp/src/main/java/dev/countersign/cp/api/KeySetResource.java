package dev.countersign.cp.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.http.Admits;
import dev.countersign.cp.http.Audience;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.Answers;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;

/** The CP's public keys, in the form in which a webhook's JWT library fetches them. */
@Singleton
@Path(Wire.JWKS_PATH)
public class KeySetResource {
  @RegisterForReflection
  record KeySet(List<ObjectNode> keys) implements Answer {}

  private final KeySet keySet;

  KeySetResource(CpSettings settings) {
    keySet = new KeySet(settings.publicKeys().stream().map(VerifyingKey::toPublishedJwk).toList());
  }

  @GET
  @Admits(Audience.ANYONE)
  public Uni<Response> keys() {
    return Uni.createFrom().item(Answers.json(200, keySet));
  }
}
