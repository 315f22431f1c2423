package dev.countersign.protocol;

/** Input that breaks the protocol or one of its limits. The message is safe to show its sender. */
public final class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public InvalidInputException(String message) {
    super(message);
  }
}
