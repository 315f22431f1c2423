package dev.countersign.service.problem;

import dev.countersign.protocol.InvalidInputException;
import jakarta.ws.rs.WebApplicationException;
import org.jboss.logging.Logger;

/** The one place where a failure becomes an answer. */
public final class Problems {
  private static final Logger LOG = Logger.getLogger(Problems.class);

  private Problems() {}

  public static Problem from(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof Problem problem) {
        return problem;
      }
      if (cause instanceof InvalidInputException) {
        return new Problem(400, String.valueOf(cause.getMessage()));
      }
      if (cause instanceof WebApplicationException refusal) {
        return ofStatus(refusal.getResponse().getStatus());
      }
    }
    LOG.error("A request failed unexpectedly", failure);
    return ofStatus(500);
  }

  /**
   * A failure that came after its request had ended. A refusal then is no fault of the service's.
   */
  public static void dropped(Throwable failure) {
    from(failure);
  }

  /** A refusal that the framework made, which has nothing but a status. */
  public static Problem ofStatus(int status) {
    return new Problem(
        status,
        switch (status) {
          case 404 -> "there is no such route";
          case 405 -> "this route does not take that method";
          case 406 -> "this route cannot answer in a type that Accept allows";
          case 415 -> "this route does not take that Content-Type";
          case 500 -> "the service failed; its log has the cause";
          default -> "the request is malformed";
        });
  }
}
