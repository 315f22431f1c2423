package dev.countersign.cp.api;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.http.OperatorOnly;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.problem.Problem;
import io.vertx.core.http.HttpServerRequest;
import jakarta.enterprise.context.ApplicationScoped;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;

/** Admits only the operator's bearer secret. */
@ApplicationScoped // So made at the first request, and not while a native image is built.
public class OperatorCheck {
  private static final String SCHEME = "Bearer ";

  private final String secret;

  OperatorCheck(CpSettings settings) {
    secret = settings.operatorSecret();
  }

  @OperatorOnly
  @ServerRequestFilter(nonBlocking = true)
  public void check(HttpServerRequest request) {
    String header = requireNonNullElse(request.getHeader("Authorization"), "");
    if (!header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
        || !Secrets.equal(header.substring(SCHEME.length()), secret)) {
      throw new Problem(401, "this route needs the operator's secret as Authorization: Bearer")
          .withHeader("WWW-Authenticate", "Bearer");
    }
    // Routing would drop what follows a semicolon, and so change another user than the one named.
    if (request.path().contains(";")) {
      throw new InvalidInputException("a name cannot hold a semicolon");
    }
  }
}
