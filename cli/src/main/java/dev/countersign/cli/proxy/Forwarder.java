package dev.countersign.cli.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import dev.countersign.cli.terminal.Output;
import dev.countersign.client.Body;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Request;
import dev.countersign.client.Response;
import dev.countersign.protocol.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Passes one request on to the CP through the client, and streams the answer back. */
record Forwarder(CountersignClient client, URI cp, Output output) {
  /** Held in memory, such a body can be sent again after a challenge. */
  private static final int SMALL_BYTES = 16 * 1024;

  /** A manifest or a list to delete shows only by its content which tokens it needs. */
  private static final int NAME_LIST_BYTES = 4 * 1024 * 1024;

  private static final Set<String> NOT_PASSED_ON =
      Set.of(
          "host",
          "connection",
          "keep-alive",
          "expect",
          "te",
          "trailer",
          "upgrade",
          "content-length",
          "transfer-encoding",
          "date",
          "user-agent",
          "authorization",
          "proxy-authorization",
          "cookie",
          "x-auth-token",
          "x-storage-token");

  void forward(HttpExchange exchange) throws IOException {
    Response answer;
    try {
      answer = client.send(requestOf(exchange));
    } catch (CountersignException e) {
      refuse(exchange, Refusal.statusOf(e.kind()), e);
      return;
    } catch (IllegalArgumentException e) {
      refuse(exchange, 400, e);
      return;
    }
    try (answer) {
      relay(answer, exchange);
    }
  }

  private void refuse(HttpExchange exchange, int status, Exception cause) throws IOException {
    String reason = String.valueOf(cause.getMessage());
    output.note(
        "%s %s: %s"
            .formatted(exchange.getRequestMethod(), exchange.getRequestURI().getRawPath(), reason));
    Refusal.send(exchange, status, reason);
  }

  private Request requestOf(HttpExchange exchange) throws IOException {
    URI target = exchange.getRequestURI();
    String query = requireNonNullElse(target.getRawQuery(), "");
    URI url = URI.create(cp + target.getRawPath() + (query.isEmpty() ? "" : "?" + query));
    Request request = Request.of(exchange.getRequestMethod(), url);
    for (Map.Entry<String, List<String>> header : exchange.getRequestHeaders().entrySet()) {
      if (isPassedOn(header.getKey())) {
        byte[] value = String.join(",", header.getValue()).getBytes(ISO_8859_1);
        request = request.withText(header.getKey(), Text.strictUtf8(value, header.getKey()));
      }
    }
    String destination = request.headers().get("Destination");
    if (destination != null) {
      // WebDAV's clients name the proxy's own origin there.
      request =
          request.withHeader(
              "Destination",
              destination.replace(
                  "http://" + exchange.getRequestHeaders().getFirst("Host") + "/dav/", "/dav/"));
    }
    boolean listsNames =
        query.contains("bulk-delete")
            || query.contains("multipart-manifest=put")
            || exchange.getRequestMethod().startsWith("PROP");
    return request.withBody(bodyOf(exchange, listsNames ? NAME_LIST_BYTES : SMALL_BYTES));
  }

  private static Body bodyOf(HttpExchange exchange, int heldBytes) throws IOException {
    InputStream body = exchange.getRequestBody();
    byte[] start = body.readNBytes(heldBytes + 1);
    if (start.length <= heldBytes) {
      return Body.of(start);
    }
    String length = exchange.getRequestHeaders().getFirst("Content-Length");
    return Body.once(
        new SequenceInputStream(new ByteArrayInputStream(start), body),
        length == null ? Body.UNKNOWN_LENGTH : Long.parseLong(length));
  }

  private void relay(Response answer, HttpExchange exchange) throws IOException {
    answer
        .headers()
        .map()
        .forEach(
            (name, values) -> {
              if (isPassedOn(name)) {
                exchange.getResponseHeaders().put(name, values);
              }
            });
    long length = answer.headers().firstValueAsLong("Content-Length").orElse(Body.UNKNOWN_LENGTH);
    int status = answer.status();
    if (status == 403) {
      output.note(
          "%s %s: the CP answered 403"
              .formatted(exchange.getRequestMethod(), exchange.getRequestURI().getRawPath()));
    }
    boolean head = exchange.getRequestMethod().equals("HEAD");
    if (head && length >= 0) {
      exchange.getResponseHeaders().set("Content-Length", Long.toString(length));
    }
    // To this server, -1 means no body and 0 means chunks.
    if (head || length == 0 || status == 204 || status == 304) {
      exchange.sendResponseHeaders(status, -1);
    } else {
      exchange.sendResponseHeaders(status, Math.max(0, length));
      answer.body().transferTo(exchange.getResponseBody());
    }
  }

  private static boolean isPassedOn(String header) {
    String name = header.toLowerCase(Locale.ROOT);
    return !NOT_PASSED_ON.contains(name) && !name.startsWith("countersign-");
  }
}
