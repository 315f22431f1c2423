package dev.countersign.service.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Problem;
import io.smallrye.common.vertx.VertxContext;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import jakarta.ws.rs.core.Response;
import java.util.function.BiConsumer;

/**
 * JSON answers, for REST routes and for plain Vert.x handlers. No cache may keep them. A body is an
 * {@link Answer}, or a tree where it is a document of the protocol or one that a user wrote.
 */
public final class Answers {
  private static final String JSON = "application/json";

  /** Another way to send one request's JSON, given its status and its body. */
  private record Diversion(HttpServerResponse response, BiConsumer<Integer, JsonNode> sender) {}

  private Answers() {}

  /** Hands this request's JSON to the sender, if a plain handler answers it. */
  public static void divert(HttpServerResponse response, BiConsumer<Integer, JsonNode> sender) {
    Vertx.currentContext().putLocal(Diversion.class, new Diversion(response, sender));
  }

  public static Response.ResponseBuilder builder(int status, JsonNode body) {
    return Response.status(status)
        .type(JSON)
        .header("Cache-Control", "no-store")
        .entity(Json.bytes(body));
  }

  public static Response.ResponseBuilder builder(int status, Answer body) {
    return builder(status, AnswerJson.of(body));
  }

  public static Response json(int status, Answer body) {
    return builder(status, body).build();
  }

  public static Response json(int status, JsonNode body) {
    return builder(status, body).build();
  }

  public static Response noContent() {
    return Response.noContent().build();
  }

  public static void send(HttpServerResponse response, int status, Answer body) {
    send(response, status, AnswerJson.of(body));
  }

  public static void send(HttpServerResponse response, int status, JsonNode body) {
    send(response, status, JSON, body);
  }

  public static void send(HttpServerResponse response, Problem problem) {
    problem.headers().forEach(header -> response.headers().add(header.getKey(), header.getValue()));
    send(response, problem.status(), Problem.MEDIA_TYPE, problem.toJson());
  }

  private static void send(HttpServerResponse response, int status, String type, JsonNode body) {
    Context context = Vertx.currentContext();
    if (VertxContext.isOnDuplicatedContext()
        && context.getLocal(Diversion.class) instanceof Diversion diversion
        && diversion.response().equals(response)) {
      diversion.sender().accept(status, body);
      return;
    }
    response
        .setStatusCode(status)
        .putHeader("Content-Type", type)
        .putHeader("Cache-Control", "no-store")
        .end(Buffer.buffer(Json.bytes(body)));
  }
}
