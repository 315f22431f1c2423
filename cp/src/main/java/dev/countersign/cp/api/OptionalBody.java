package dev.countersign.cp.api;

import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.http.JsonBody;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;

/** A JSON object that a request may leave out. */
final class OptionalBody {
  private OptionalBody() {}

  /** No body is read as an object with no members. */
  static Uni<JsonInput> read(HttpServerRequest request, int maxBytes) {
    return JsonBody.bytes(request, maxBytes)
        .map(bytes -> bytes.length == 0 ? JsonInput.of(Json.object()) : JsonInput.parse(bytes));
  }
}
