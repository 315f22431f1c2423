package dev.countersign.service.http;

import dev.countersign.protocol.JsonInput;
import dev.countersign.service.problem.Refusal.TooSlow;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;

/**
 * Reads a JSON request body within a limit. A route calls this after it has checked its caller, and
 * declares no body parameter, so a stranger's bytes are never buffered.
 */
public final class JsonBody {
  /**
   * Without it, a caller could pass the check, trickle its body, and act after losing its rights.
   */
  private static final Duration DEADLINE = Duration.ofSeconds(30);

  private JsonBody() {}

  public static Uni<JsonInput> read(HttpServerRequest request, int maxBytes) {
    return bytes(request, maxBytes).map(JsonInput::parse);
  }

  /** For a body that is too large to parse on the event loop. */
  public static Uni<byte[]> bytes(HttpServerRequest request, int maxBytes) {
    return inTime(RequestBody.readAll(request, maxBytes).map(Buffer::getBytes));
  }

  /** Holds any other way of gathering a body to the same deadline. */
  public static <T> Uni<T> inTime(Uni<T> body) {
    return Uni.combine().any().of(body, JsonBody.<T>tooSlow());
  }

  private static <T> Uni<T> tooSlow() {
    return Uni.createFrom()
        .emitter(
            emitter -> {
              Vertx vertx = Vertx.currentContext().owner();
              String detail = "the request body must arrive within " + DEADLINE.toSeconds() + " s";
              long timer =
                  vertx.setTimer(DEADLINE.toMillis(), id -> emitter.fail(new TooSlow(detail)));
              emitter.onTermination(() -> vertx.cancelTimer(timer));
            });
  }
}
