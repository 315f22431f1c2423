package dev.countersign.service.problem;

import dev.countersign.protocol.InvalidInputException;
import java.time.Duration;
import java.util.List;

/** The service works, and will not do what was asked. The refused step has changed nothing. */
@SuppressWarnings("serial")
public abstract sealed class Refusal extends Failure {
  private Refusal(String detail) {
    super(detail);
  }

  /** The request breaks a rule whatever is stored, as a name that is too long does. */
  public static non-sealed class Invalid extends Refusal {
    private final String path;

    public Invalid(String detail) {
      super(detail);
      this.path = "";
    }

    public Invalid(InvalidInputException input) {
      super(String.valueOf(input.getMessage()));
      this.path = input.path();
    }

    /** The member of the request's document that is at fault, or the empty string. */
    public String path() {
      return path;
    }
  }

  /** What stands for a name is none at all, such as bytes that are not UTF-8. */
  public static final class MalformedName extends Refusal {
    public MalformedName(String detail) {
      super(detail);
    }
  }

  /** Credentials are missing or wrong, and the right ones might help. */
  public static non-sealed class Unauthenticated extends Refusal {
    private final List<String> challenges;

    public Unauthenticated(String detail, List<String> challenges) {
      super(detail);
      this.challenges = List.copyOf(challenges);
    }

    /** The ways to authenticate, each a scheme with its parameters. */
    public List<String> challenges() {
      return challenges;
    }
  }

  /** The caller may not do this. */
  public static non-sealed class Forbidden extends Refusal {
    public Forbidden(String detail) {
      super(detail);
    }
  }

  /** What the request names does not exist. */
  public static non-sealed class NotFound extends Refusal {
    public NotFound(String detail) {
      super(detail);
    }
  }

  /** The request does not fit what is stored now. */
  public static non-sealed class Conflict extends Refusal {
    public Conflict(String detail) {
      super(detail);
    }
  }

  /** A condition that the caller set does not hold. */
  public static non-sealed class PreconditionFailed extends Refusal {
    public PreconditionFailed(String detail) {
      super(detail);
    }
  }

  /** There are more bytes or items than a limit allows. */
  public static non-sealed class TooLarge extends Refusal {
    public TooLarge(String detail) {
      super(detail);
    }
  }

  /** The request's body did not arrive in time. */
  public static final class TooSlow extends Refusal {
    public TooSlow(String detail) {
      super(detail);
    }
  }

  /** An upload does not say where it ends. */
  public static final class LengthRequired extends Refusal {
    public LengthRequired(String detail) {
      super(detail);
    }
  }

  /** The content is not what its sender said it would be. */
  public static non-sealed class CorruptContent extends Refusal {
    public CorruptContent(String detail) {
      super(detail);
    }
  }

  /** The byte ranges that were asked for cannot be served. */
  public static final class UnsatisfiableRange extends Refusal {
    private final long size;

    public UnsatisfiableRange(String detail, long size) {
      super(detail);
      this.size = size;
    }

    /** The length of the whole content. */
    public long size() {
      return size;
    }
  }

  /** The caller has asked too often. */
  public static final class Throttled extends Refusal {
    private final Duration retryAfter;

    public Throttled(String detail, Duration retryAfter) {
      super(detail);
      this.retryAfter = retryAfter;
    }

    public Duration retryAfter() {
      return retryAfter;
    }
  }
}
