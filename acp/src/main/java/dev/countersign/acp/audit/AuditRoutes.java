package dev.countersign.acp.audit;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** The audit log, a page at a time, as JSON or as CSV. */
@Path("/audit")
public class AuditRoutes {

  private final Audit audit;
  private final String policyPrefix;

  AuditRoutes(Audit audit, AcpSettings settings) {
    this.audit = audit;
    this.policyPrefix = settings.policyPrefix();
  }

  @GET
  @Admits(Audience.OWNERS)
  public Uni<Response> list(RoutingContext routing) {
    Query query = Query.of(routing.request());
    Page page = Page.of(routing.request());
    if (!query.get("format").matches("|json|csv")) {
      throw new InvalidInputException("format must be json or csv");
    }
    return audit
        .find(Caller.of(routing).identity(), query, page)
        .map(
            events ->
                page.toJson(
                    "events",
                    events,
                    event -> event.id.toString(),
                    event -> event.toJson(policyPrefix)))
        .map(
            json ->
                query.get("format").equals("csv")
                    ? csv(json, page.marker().isEmpty())
                    : Answers.json(200, json));
  }

  /** Only the first page has a heading, so that pages can be joined. */
  private static Response csv(JsonNode page, boolean first) {
    return Response.ok(AuditCsv.of(page, first), AuditCsv.MEDIA_TYPE)
        .header("Cache-Control", "no-store")
        .header(Wire.NEXT_HEADER, page.path("next").textValue())
        .build();
  }
}
