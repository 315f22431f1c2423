package dev.countersign.acp.gate;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.Answers;
import dev.countersign.service.http.EveryRequest;
import dev.countersign.service.problem.Problems;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.regex.Pattern;

/**
 * Refuses a path that routing would rewrite. Otherwise {@code DELETE /users/ann;old} and {@code
 * DELETE /users/x/../ann} would both delete ann.
 */
@Singleton
class PathFilter {
  private static final Pattern NEEDS_ENCODING = Pattern.compile("[^!-~]|[;#]|%(?!\\p{XDigit}{2})");
  private static final Pattern EMPTY_OR_DOT_SEGMENT = Pattern.compile("//|/\\.\\.?(/|\\z)");

  void register(@Observes Router router) {
    router.route().order(EveryRequest.ORDER + 1).handler(PathFilter::screen);
  }

  private static void screen(RoutingContext routing) {
    try {
      check(requireNonNullElse(routing.request().path(), ""));
    } catch (InvalidInputException e) {
      Answers.send(routing.response(), Problems.from(e));
      return;
    }
    routing.next();
  }

  private static void check(String rawPath) {
    if (NEEDS_ENCODING.matcher(rawPath).find()) {
      throw new InvalidInputException(
          "in a path, percent-encode each semicolon, hash, percent sign and non-ASCII character");
    }
    if (EMPTY_OR_DOT_SEGMENT.matcher(PercentCoding.decode(rawPath)).find()) {
      throw new InvalidInputException("a path must have no empty, . or .. segment");
    }
  }
}
