package dev.countersign.cp.api;

import dev.countersign.cp.http.Admits;
import dev.countersign.cp.http.Audience;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.Site;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Wire;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.stream.Stream;

/** Tells consumers this CP's key, and the origins at which to believe it. */
@Singleton
@Path(Wire.DESCRIPTOR_PATH)
public class DescriptorResource {
  private final String descriptor;

  DescriptorResource(CpSettings settings) {
    descriptor =
        Descriptor.sign(
            settings.key(),
            Stream.concat(settings.origins().stream(), settings.sites().stream().map(Site::origin))
                .distinct()
                .toList());
  }

  @GET
  @Admits(Audience.ANYONE)
  public Uni<Response> descriptor() {
    return Uni.createFrom().item(Response.ok(descriptor, "application/jose").build());
  }
}
