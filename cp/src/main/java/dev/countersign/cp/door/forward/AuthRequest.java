package dev.countersign.cp.door.forward;

import dev.countersign.cp.settings.Site;
import dev.countersign.service.problem.Problem;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a proxy asks.
 *
 * @param label the site that the proxy's own configuration names, which no client can change
 * @param ownHost the {@code Host} of the check itself
 */
record AuthRequest(Optional<String> label, String ownHost, OriginalRequest request) {
  static final String PATH_FOR_SITE = Site.CHECK_PATH + "-for/LABEL";

  private static final Pattern TARGET =
      Pattern.compile(
          Site.CHECK_PATH + "(?:-for/(?<label>[A-Za-z0-9]+))?(?:(?<original>/.*)|\\?.*)?",
          Pattern.DOTALL);

  /** Envoy appends the path to the check's own. nginx, Traefik and Caddy send it in headers. */
  static AuthRequest of(HttpServerRequest check) {
    Matcher target = TARGET.matcher(check.uri());
    if (!target.matches()) {
      throw new Problem(403, "the proxy must ask at " + PATH_FOR_SITE + " or " + Site.CHECK_PATH);
    }
    OriginalRequest request =
        target.group("original") != null
            ? OriginalRequest.parse(
                check.method().name(), single(check, "Host"), target.group("original"))
            : OriginalRequest.parse(
                single(check, "X-Forwarded-Method"),
                single(check, "X-Forwarded-Host"),
                single(check, "X-Forwarded-Uri"));
    return new AuthRequest(
        Optional.ofNullable(target.group("label")).map(label -> label.toUpperCase(Locale.ROOT)),
        String.join(",", check.headers().getAll("Host")),
        request);
  }

  /** nginx puts the name of its {@code upstream} block, with no dot or port, in {@code Host}. */
  boolean comesThroughNginxUpstream() {
    return ownHost.matches("[^.:]+") && !ownHost.equalsIgnoreCase(request.host());
  }

  private static String single(HttpServerRequest check, String header) {
    List<String> values = check.headers().getAll(header);
    if (values.size() != 1) {
      throw new Problem(403, "the proxy must send exactly one " + header);
    }
    return values.get(0);
  }
}
