package dev.countersign.acp.identity;

import static java.util.Objects.requireNonNull;

import io.vertx.ext.web.RoutingContext;
import java.util.Optional;

/**
 * Who sent a request.
 *
 * @param credentialEpoch which of the user's successive credentials were checked; what is done on
 *     their strength lapses with them
 * @param session empty when the request carried a password
 */
public record Caller(Identity identity, long credentialEpoch, Optional<Session> session) {
  private static final String KEY = Caller.class.getName();

  /** The caller that the gate let in. */
  public static Caller of(RoutingContext routing) {
    return requireNonNull(routing.get(KEY), "a route that admits anyone has no caller");
  }

  public void attachTo(RoutingContext routing) {
    routing.put(KEY, this);
  }
}
