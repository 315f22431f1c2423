package dev.countersign.service.web;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.Json;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.CookieSameSite;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.Optional;

/**
 * A visitor's cookies. Each is sealed with its name, path and expiry, so only this service can read
 * or make one.
 */
public final class Cookies {
  private static final String EVERYWHERE = "/";

  private final Website site;
  private final RoutingContext routing;
  private final String path;

  Cookies(Website site, RoutingContext routing) {
    this(site, routing, EVERYWHERE);
  }

  private Cookies(Website site, RoutingContext routing, String path) {
    this.site = site;
    this.routing = routing;
    this.path = path;
  }

  /** The cookies that the browser sends to this path alone. */
  Cookies at(String narrower) {
    return new Cookies(site, routing, narrower);
  }

  public Optional<JsonNode> get(String name) {
    return Optional.ofNullable(routing.request().getCookie(fullName(name)))
        .flatMap(cookie -> site.seal.decrypt(cookie.getValue()))
        .filter(
            content ->
                content.path("for").asText().equals(path + name)
                    && site.clock.instant().getEpochSecond() < content.path("until").asLong())
        .map(content -> content.path("value"));
  }

  public void keep(String name, JsonNode value, Duration lifetime) {
    JsonNode content =
        Json.object()
            .put("for", path + name)
            .put("until", site.clock.instant().plus(lifetime).getEpochSecond())
            .set("value", value);
    set(name, site.seal.encrypt(content), lifetime.toSeconds());
  }

  /** Gives the value, and removes the cookie. */
  public Optional<JsonNode> take(String name) {
    Optional<JsonNode> value = get(name);
    value.ifPresent(any -> set(name, "", 0));
    return value;
  }

  private void set(String name, String value, long seconds) {
    routing
        .response()
        .addCookie(
            Cookie.cookie(fullName(name), value)
                .setPath(path)
                .setMaxAge(seconds)
                .setHttpOnly(true)
                .setSecure(true)
                .setSameSite(CookieSameSite.LAX));
  }

  private String fullName(String name) {
    return (path.equals(EVERYWHERE) ? "__Host-" : "__Secure-") + site.cookiePrefix + name;
  }
}
