package dev.countersign.acp.grant;

import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.web.AcpSite;
import dev.countersign.acp.web.Browser;
import dev.countersign.protocol.VerifyingKey;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;

/** The ACP's keys, and where a rotation stands. */
@Browser
@Path("/console/keys")
public class KeyPages {
  /** A public key. Of those that are published, one signs. */
  record PublishedKey(String thumbprint, String algorithm, String jwk, boolean signs) {}

  private final AcpSite site;
  private final AcpSettings settings;

  KeyPages(AcpSite site, AcpSettings settings) {
    this.site = site;
    this.settings = settings;
  }

  @GET
  @Admits(Audience.OWNERS)
  public Uni<Response> show(RoutingContext routing) {
    List<PublishedKey> keys = settings.publicKeys().stream().map(this::describe).toList();
    return Uni.createFrom().item(site.exchange(routing).page(Templates.keys(keys)).toResponse());
  }

  private PublishedKey describe(VerifyingKey key) {
    return new PublishedKey(
        key.thumbprint(),
        key.toPublishedJwk().path("alg").asText(),
        key.toJwk().toString(),
        key.equals(settings.signingKey().verifyingKey()));
  }
}
