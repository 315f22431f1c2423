package dev.countersign.service.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.vertx.core.http.HttpServerResponse;
import jakarta.ws.rs.core.Response;
import java.util.HashMap;
import java.util.Map;

/** An answer to a browser, for a REST route or a plain Vert.x handler. */
public record View(int status, Map<String, String> headers, String body) {
  static final Map<String, String> PRIVATE =
      Map.of("Cache-Control", "no-store", "Referrer-Policy", "same-origin");

  public static View redirect(String location) {
    return new View(303, PRIVATE, "").with("Location", location);
  }

  public View with(String header, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(header, value);
    return new View(status, more, body);
  }

  /** Lets the page's forms go to one other origin. */
  public View postingTo(String origin) {
    return with(
        WebExchange.POLICY_HEADER,
        requireNonNull(headers.get(WebExchange.POLICY_HEADER))
            .replace("form-action 'self'", "form-action 'self' " + origin));
  }

  public void send(HttpServerResponse response) {
    response.headers().addAll(headers);
    response.setStatusCode(status).end(body);
  }

  public Response toResponse() {
    Response.ResponseBuilder answer = Response.status(status).entity(body.getBytes(UTF_8));
    headers.forEach(answer::header);
    return answer.build();
  }
}
