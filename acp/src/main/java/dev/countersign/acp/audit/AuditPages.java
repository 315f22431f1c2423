package dev.countersign.acp.audit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Admits;
import dev.countersign.acp.identity.Audience;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.web.Browser;
import dev.countersign.acp.web.Console;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.http.Page;
import dev.countersign.service.http.Query;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.time.InstantSource;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Collectors;

/** The audit log with its filters, its chart and its export. */
@Browser
@Path("/console/audit")
public class AuditPages {
  private static final int CHART_DAYS = 14;
  private static final int CHART_HEIGHT = 100;
  private static final List<String> FILTERS =
      List.of("user", "policy", "event", "outcome", "since", "until");

  private final Console console;
  private final Audit audit;
  private final String policyPrefix;
  private final InstantSource clock;

  AuditPages(Console console, Audit audit, AcpSettings settings, InstantSource clock) {
    this.console = console;
    this.audit = audit;
    this.policyPrefix = settings.policyPrefix();
    this.clock = clock;
  }

  @GET
  @Admits(Audience.OWNERS)
  public Uni<Response> show(RoutingContext routing) {
    Visit visit = console.visit(routing);
    Query query = visit.query();
    // A form sends its empty fields too.
    String filters =
        FILTERS.stream()
            .filter(name -> !query.get(name).isBlank())
            .map(name -> name + "=" + PercentCoding.encode(query.get(name).strip()))
            .collect(Collectors.joining("&"));
    Identity reader = Caller.of(routing).identity();
    boolean exports = query.get("format").equals("csv");
    Page page = new Page(query.get("marker"), exports ? Page.MAX_LIMIT : 50);
    Uni<List<Event>> rows =
        Uni.createFrom().deferred(() -> audit.find(reader, Query.parse(filters), page));
    Uni<ObjectNode> events =
        rows.map(
            found ->
                page.toJson(
                    "events",
                    found,
                    event -> event.id.toString(),
                    event -> AnswerJson.of(event.toEntry(policyPrefix))));
    if (exports) {
      return rows.map(found -> page.entries(found, row -> row.toEntry(policyPrefix)))
          .map(
              entries ->
                  Response.ok(AuditCsv.of(entries, true), AuditCsv.MEDIA_TYPE)
                      .header("Cache-Control", "no-store")
                      .header("Content-Disposition", "attachment; filename=audit.csv")
                      .build());
    }
    ObjectNode model = Json.object().put("filters", filters).put("marker", page.marker());
    FILTERS.forEach(name -> model.withObject("/filter").put(name, query.get(name)));
    LocalDate first =
        LocalDate.ofInstant(clock.instant(), ZoneOffset.UTC).minusDays(CHART_DAYS - 1);
    return visit
        .attempt(
            () ->
                events
                    .invoke(model::setAll)
                    .chain(() -> audit.decisionsByDay(reader, Query.parse(filters), first))
                    .map(counts -> visit.page("audit", withChart(model, first, counts))),
            () -> Uni.createFrom().item(visit.page("audit", model)))
        .map(View::toResponse);
  }

  private static ObjectNode withChart(ObjectNode model, LocalDate first, List<Audit.Count> counts) {
    long highest = Math.max(1, counts.stream().mapToLong(Audit.Count::count).max().orElse(0));
    for (int offset = 0; offset < CHART_DAYS; offset++) {
      LocalDate date = first.plusDays(offset);
      ObjectNode day =
          model
              .withArray("days")
              .addObject()
              .put("date", date.toString())
              .put("label", date.getDayOfMonth());
      for (String outcome : List.of("allowed", "denied")) {
        long count =
            counts.stream()
                .filter(each -> each.day().equals(date) && each.outcome().equals(outcome))
                .mapToLong(Audit.Count::count)
                .sum();
        long height = count == 0 ? 0 : Math.max(2, count * CHART_HEIGHT / highest);
        day.putObject(outcome)
            .put("count", count)
            .put("height", height)
            .put("top", CHART_HEIGHT - height);
        model.put(outcome, model.path(outcome).asLong() + count);
      }
    }
    return model;
  }
}
