package dev.countersign.service.web;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.EveryRequest;
import dev.countersign.service.problem.Problem;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.core.MediaType;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;

/** Gives a page to a person who has strayed to a route that answers programs in JSON. */
@ApplicationScoped
public class JsonPages {
  private final Instance<WebExchanges> exchanges;

  JsonPages(Instance<WebExchanges> exchanges) {
    this.exchanges = exchanges;
  }

  /**
   * Whether a browser will show the answer. Over plain HTTP it sends no {@code Sec-Fetch} headers,
   * and some libraries ask for {@code text/html}, but only browsers name XHTML.
   */
  public static boolean isNavigation(HttpServerRequest request) {
    String destination = request.getHeader("Sec-Fetch-Dest");
    if (destination != null) {
      return destination.equals("document");
    }
    String accept = request.getHeader("Accept");
    return accept != null && accept.startsWith("text/html,application/xhtml+xml");
  }

  void register(@Observes Router router) {
    EveryRequest.addFilter(router, EveryRequest.ORDER - 1, this::prepare);
  }

  /**
   * Replaces the JSON of a REST route. A plain Vert.x handler's is diverted by {@link #prepare}.
   */
  @ServerResponseFilter
  public void present(ContainerResponseContext answer, RoutingContext routing) {
    MediaType type = answer.getMediaType();
    if (isNavigation(routing.request())
        && type != null
        && type.getSubtype().endsWith("json")
        && answer.hasEntity()) {
      JsonNode body =
          answer.getEntity() instanceof byte[] bytes
              ? Json.parse(bytes)
              : Json.parse(answer.getEntity().toString());
      View page = pageOf(routing, answer.getStatus(), body);
      // A browser would ask for a password in place of showing the page.
      answer.getHeaders().remove("WWW-Authenticate");
      page.headers().forEach(answer.getHeaders()::putSingle);
      answer.setEntity(page.toResponse().getEntity());
    }
  }

  private void prepare(RoutingContext routing) {
    HttpServerRequest request = routing.request();
    if (isNavigation(request)) {
      Answers.divert(
          routing.response(),
          (status, body) -> pageOf(routing, status, body).send(routing.response()));
    }
    routing.next();
  }

  private View pageOf(RoutingContext routing, int status, JsonNode body) {
    WebExchange exchange = exchanges.get().exchange(routing);
    if (status < 400) {
      return exchange.page(status, Templates.data(body.toPrettyString()));
    }
    String detail = body.path("detail").asText();
    String forPeople =
        switch (status) {
          case 401, 405 -> "this address is for programs, and has no page (" + detail + ")";
          case 404 ->
              "there is no page at this address. If a shared link led you here, ask its owner to check the policy URI in the guard";
          default -> detail;
        };
    return exchange.problemPage(new Problem(status, forPeople));
  }
}
