package dev.countersign.stack.host;

/** Why the stack cannot start or go on, in one line for the person who ran it. */
public final class StackException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public StackException(String message) {
    super(message);
  }

  public StackException(String message, Throwable cause) {
    super(message, cause);
  }
}
