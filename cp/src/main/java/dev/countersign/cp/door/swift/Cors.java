package dev.countersign.cp.door.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Cross-origin access, which a container's metadata opens as in Swift. Guards still decide. */
@Singleton
class Cors {
  private static final String ALLOW_ORIGIN = "Access-Control-Allow-Origin";

  /** Swift's list, and the challenge that a page needs to do the handshake. */
  private static final List<String> ALWAYS_EXPOSED =
      List.of(
          "cache-control",
          "content-language",
          "content-type",
          "expires",
          "last-modified",
          "pragma",
          "etag",
          "x-timestamp",
          "x-trans-id",
          "x-openstack-request-id",
          "www-authenticate");

  private final Containers containers;

  Cors(Containers containers) {
    this.containers = containers;
  }

  Uni<?> preflight(HttpServerRequest request, Name name) {
    request.response().putHeader("Allow", SwiftRequest.methodsFor(name));
    if (request.getHeader("Origin") == null || name.isAccount()) {
      request.response().end();
      return Uni.createFrom().voidItem();
    }
    return containers
        .corsSettings(name.containerName())
        .invoke(settings -> answerPreflight(request, name, settings));
  }

  /** Arranges for the answer, whatever it will be, to be readable by an allowed origin. */
  Uni<?> allowOrigin(RoutingContext context, Name name) {
    String origin = context.request().getHeader("Origin");
    if (origin == null || name.isAccount()) {
      return Uni.createFrom().voidItem();
    }
    return containers
        .corsSettings(name.containerName())
        .invoke(
            settings ->
                context.addHeadersEndHandler(
                    ignored -> expose(context.response().headers(), origin, settings)));
  }

  private static void answerPreflight(
      HttpServerRequest request, Name name, Map<String, String> settings) {
    MultiMap headers = request.response().headers();
    String method = request.getHeader("Access-Control-Request-Method");
    boolean knownMethod =
        method != null && List.of(SwiftRequest.methodsFor(name).split(", ")).contains(method);
    if (!knownMethod || !allow(headers, request.getHeader("Origin"), settings)) {
      throw Access.unauthorized("the container does not allow this origin or this method");
    }
    headers.set("Access-Control-Allow-Methods", SwiftRequest.methodsFor(name));
    Optional.ofNullable(settings.get("access-control-max-age"))
        .ifPresent(age -> headers.set("Access-Control-Max-Age", MetadataHeaders.wire(age)));
    String asked = request.getHeader("Access-Control-Request-Headers");
    if (asked != null) {
      headers
          .set("Access-Control-Allow-Headers", asked)
          .add("Vary", "Access-Control-Request-Headers");
    }
    request.response().end();
  }

  private static void expose(MultiMap headers, String origin, Map<String, String> settings) {
    if (allow(headers, origin, settings)) {
      Set<String> exposed = new TreeSet<>(ALWAYS_EXPOSED);
      headers.names().stream()
          .map(MetadataHeaders::normalized)
          .filter(name -> name.matches("x-(container|object)-meta-.*"))
          .forEach(exposed::add);
      exposed.addAll(
          words(
              settings.getOrDefault("access-control-expose-headers", "").toLowerCase(Locale.ROOT)));
      headers.set(
          "Access-Control-Expose-Headers", MetadataHeaders.wire(String.join(", ", exposed)));
    }
  }

  private static boolean allow(MultiMap headers, String origin, Map<String, String> settings) {
    List<String> allowed = words(settings.getOrDefault("access-control-allow-origin", ""));
    if (allowed.contains("*")) {
      headers.set(ALLOW_ORIGIN, "*");
    } else if (allowed.contains(origin)) {
      headers.set(ALLOW_ORIGIN, origin).add("Vary", "Origin");
    }
    return headers.contains(ALLOW_ORIGIN);
  }

  private static List<String> words(String text) {
    return Stream.of(text.split(" ")).filter(word -> !word.isEmpty()).toList();
  }
}
