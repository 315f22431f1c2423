package dev.countersign.service.http;

import dev.countersign.protocol.JsonInput;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;

/**
 * Reads a JSON request body within a limit. A route calls this after it has checked its caller, and
 * declares no body parameter, so a stranger's bytes are never buffered.
 */
public final class JsonBody {
  private JsonBody() {}

  public static Uni<JsonInput> read(HttpServerRequest request, int maxBytes) {
    return RequestBody.readAll(request, maxBytes).map(body -> JsonInput.parse(body.getBytes()));
  }
}
