package dev.countersign.service.problem;

/**
 * A refusal that a front door has already put in its own protocol's terms, such as a method that it
 * does not take. Only that door's mapper meets it.
 */
@SuppressWarnings("serial")
public abstract non-sealed class ProtocolError extends Failure {
  protected ProtocolError(String detail) {
    super(detail);
  }

  public abstract int status();
}
