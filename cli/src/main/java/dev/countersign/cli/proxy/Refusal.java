package dev.countersign.cli.proxy;

import com.sun.net.httpserver.HttpExchange;
import dev.countersign.client.CountersignException;
import dev.countersign.protocol.Json;
import java.io.IOException;

/** The proxy's own answers, in the form of the CP's errors. */
final class Refusal {
  private Refusal() {}

  /** Never 401, on which a Swift client would only sign in at the proxy again. */
  static int statusOf(CountersignException.Kind kind) {
    return switch (kind) {
      case DENIED, NOT_SIGNED_IN -> 403;
      case NOT_FOUND -> 404;
      case CONFLICT -> 409;
      case INVALID -> 400;
      case UNAVAILABLE -> 503;
      case UNTRUSTED, CORRUPT -> 502;
    };
  }

  static void send(HttpExchange exchange, int status, String detail) throws IOException {
    byte[] body = Json.bytes(Json.object().put("detail", detail).put("status", status));
    boolean head = exchange.getRequestMethod().equals("HEAD");
    exchange.getResponseHeaders().set("Content-Type", "application/problem+json");
    exchange.sendResponseHeaders(status, head ? -1 : body.length);
    if (!head) {
      exchange.getResponseBody().write(body);
    }
  }
}
