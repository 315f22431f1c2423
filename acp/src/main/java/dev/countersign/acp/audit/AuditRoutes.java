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
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;

/** The audit log, a page at a time, as JSON or as CSV. */
@Path("/audit")
public class AuditRoutes {
  private static final List<String> COLUMNS =
      List.of(
          "id",
          "time",
          "event",
          "outcome",
          "user",
          "method",
          "address",
          "policy",
          "revision",
          "level",
          "cp",
          "detail");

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
    Stream<Stream<String>> rows =
        page.get("events")
            .valueStream()
            .map(event -> COLUMNS.stream().map(column -> inert(event.path(column).asText())));
    String text =
        Stream.concat(first ? Stream.of(COLUMNS.stream()) : Stream.empty(), rows)
            .map(row -> CSVFormat.RFC4180.format(row.toArray()) + "\r\n")
            .collect(Collectors.joining());
    return Response.ok(text, "text/csv; charset=utf-8")
        .header("Cache-Control", "no-store")
        .header(Wire.NEXT_HEADER, page.path("next").textValue())
        .build();
  }

  /** A spreadsheet would run a cell that starts like a formula. */
  private static String inert(String cell) {
    return cell.matches("(?s)[-=+@\\t\\r].*") ? "'" + cell : cell;
  }
}
