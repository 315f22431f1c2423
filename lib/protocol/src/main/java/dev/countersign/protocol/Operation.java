package dev.countersign.protocol;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What a request does to a name; the rows of an Access Table. */
public enum Operation {
  READ,
  LIST,
  WRITE,
  DELETE,
  MANAGE;

  static final List<String> WIRE_NAMES = Stream.of(values()).map(Operation::wireName).toList();

  public static Operation fromWireName(String name) {
    int index = WIRE_NAMES.indexOf(name);
    if (index < 0) {
      throw new InvalidInputException(
          "\"%s\" is no operation; use one of: %s"
              .formatted(Text.abridged(name), String.join(", ", WIRE_NAMES)));
    }
    return values()[index];
  }

  public String wireName() {
    return name().toLowerCase(Locale.ROOT);
  }
}
