package dev.countersign.service.problem;

import java.time.Duration;
import java.util.Optional;

/** The service, or something that it needs, has failed. The work may be done, undone or in part. */
@SuppressWarnings("serial")
public abstract sealed class Fault extends Failure {
  private Fault(String detail) {
    super(detail);
  }

  /** The service has a bug, or its own data is damaged. */
  public static non-sealed class Internal extends Fault {
    static final String SEE_THE_LOG = "the service failed; its log has the cause";

    public Internal(String detail) {
      super(detail);
    }
  }

  /** Something is away or too busy, so a later try may succeed. */
  public static non-sealed class Unavailable extends Fault {
    public Unavailable(String detail) {
      super(detail);
    }

    /** Empty where nobody can tell when to try again. */
    public Optional<Duration> retryAfter() {
      return Optional.of(Duration.ofSeconds(1));
    }
  }

  /** A server that the service calls has refused it, or has answered nonsense. */
  public static non-sealed class UpstreamError extends Fault {
    public UpstreamError(String detail) {
      super(detail);
    }
  }

  /** A server that the service calls has stayed silent. */
  public static final class UpstreamTimeout extends Fault {
    public UpstreamTimeout(String detail) {
      super(detail);
    }
  }

  /** There is no room to store more. */
  public static non-sealed class DiskFull extends Fault {
    public DiskFull(String detail) {
      super(detail);
    }
  }
}
