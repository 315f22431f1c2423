package dev.countersign.cp.door.swift;

import dev.countersign.service.http.Answers;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** {@code /info} and {@code /healthcheck}, which need no credentials. */
@Singleton
public class InfoRoutes {
  void register(@Observes Router router) {

    router
        .route("/info")
        .method(HttpMethod.GET)
        .method(HttpMethod.HEAD)
        .handler(context -> Answers.send(context.response(), 200, Capabilities.OURS));
    router
        .route("/healthcheck")
        .method(HttpMethod.GET)
        .method(HttpMethod.HEAD)
        .handler(context -> context.response().putHeader("Content-Type", "text/plain").end("OK"));
  }
}
