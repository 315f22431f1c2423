package dev.countersign.cp.api;

import dev.countersign.cp.http.OperatorOnly;
import dev.countersign.cp.objects.Scrubbing;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.Query;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** The operator's check of stored bytes, one batch for each request. */
@Singleton
@OperatorOnly
@Path("/admin/scrub")
public class ScrubResource {
  private final Scrubbing scrubbing;

  ScrubResource(Scrubbing scrubbing) {
    this.scrubbing = scrubbing;
  }

  @POST
  public Uni<Response> scrub(HttpServerRequest request) {
    return scrubbing
        .nextBatch(Query.of(request).get("marker"))
        .map(report -> Answers.json(200, report));
  }
}
