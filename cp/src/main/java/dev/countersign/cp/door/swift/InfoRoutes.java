package dev.countersign.cp.door.swift;

import dev.countersign.cp.http.Audience;
import dev.countersign.cp.http.RawRoutes;
import dev.countersign.service.http.Answers;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** {@code /info} and {@code /healthcheck}, which need no credentials. */
@Singleton
public class InfoRoutes {
  void register(@Observes Router router) {

    RawRoutes open = RawRoutes.admitting(Audience.ANYONE, router);
    open.get("/info", context -> Answers.send(context.response(), 200, Capabilities.OURS));
    open.get(
        "/healthcheck",
        context -> context.response().putHeader("Content-Type", "text/plain").end("OK"));
  }
}
