package dev.countersign.client;

import java.util.List;
import java.util.stream.Collectors;

/**
 * One of the five messages, for people to read. Its text is printable ASCII, and each token or
 * signature is replaced by the start of its hash, which shows where the same one recurs.
 */
public record Message(int number, String summary, List<String> details) {
  public Message {
    details = List.copyOf(details);
  }

  /** Who sends it to whom, such as {@code consumer -> CP}. */
  public String direction() {
    return switch (number) {
      case 2 -> "CP -> consumer";
      case 3 -> "consumer -> ACP";
      case 4 -> "ACP -> consumer";
      default -> "consumer -> CP";
    };
  }

  /** A heading, and an indented line for each detail. */
  @Override
  public String toString() {
    return "%d. %-15s  %s".formatted(number, direction(), summary)
        + details.stream().map(detail -> "\n     " + detail).collect(Collectors.joining());
  }
}
