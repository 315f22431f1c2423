package dev.countersign.protocol;

/** Input that breaks the protocol or one of its limits. The message is safe to show its sender. */
public final class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final boolean isSyntaxError;

  public InvalidInputException(String message) {
    this(message, false);
  }

  private InvalidInputException(String message, boolean isSyntaxError) {
    super(message);
    this.isSyntaxError = isSyntaxError;
  }

  /** For text that a parser cannot read at all. */
  public static InvalidInputException ofSyntax(String message) {
    return new InvalidInputException(message, true);
  }

  public boolean isSyntaxError() {
    return isSyntaxError;
  }
}
