package dev.countersign.protocol;

/** Input that breaks the protocol or one of its limits. The message is safe to show its sender. */
public final class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final boolean isSyntaxError;
  private final String path;

  public InvalidInputException(String message) {
    this(message, false, "");
  }

  private InvalidInputException(String message, boolean isSyntaxError, String path) {
    super(message);
    this.isSyntaxError = isSyntaxError;
    this.path = path;
  }

  /** For text that a parser cannot read at all. */
  public static InvalidInputException ofSyntax(String message) {
    return new InvalidInputException(message, true, "");
  }

  /** For one member of a document. The message is its path, directly followed by the rest. */
  public static InvalidInputException at(String path, String rest) {
    return new InvalidInputException(path + rest, false, path);
  }

  /** The member at fault, such as {@code rules[0].level}, or the empty string. */
  public String path() {
    return path;
  }

  public boolean isSyntaxError() {
    return isSyntaxError;
  }
}
