package dev.countersign.cli.document;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.cli.terminal.Shell;
import dev.countersign.protocol.Encodings;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;

/** Reads a policy or a guard, in JSON or YAML, from a file or from standard input. */
public final class Documents {
  static final int MAX_BYTES = 1 << 20;

  private Documents() {}

  /** The name {@code -} stands for standard input. */
  public static JsonNode read(Shell shell, String name) throws IOException {
    return read(shell, name, MAX_BYTES);
  }

  public static JsonNode read(Shell shell, String name, int maxBytes) throws IOException {
    try {
      return parse(bytes(shell, name, maxBytes), name, maxBytes);
    } catch (InvalidInputException e) {
      throw Failure.of(e).about(name.equals("-") ? "standard input" : name);
    }
  }

  /** One byte beyond the limit is kept, to show that there are too many. */
  public static byte[] bytes(Shell shell, String name, int maxBytes) throws IOException {
    boolean piped = name.equals("-");
    if (!piped && Files.isDirectory(shell.path(name))) {
      throw Failure.usage(name + ": it is a folder");
    }
    try (InputStream in = piped ? shell.in() : Files.newInputStream(shell.path(name))) {
      return in.readNBytes(maxBytes + 1);
    }
  }

  static JsonNode parse(byte[] bytes, String name) {
    return parse(bytes, name, MAX_BYTES);
  }

  private static JsonNode parse(byte[] bytes, String name, int maxBytes) {
    if (bytes.length > maxBytes) {
      throw new InvalidInputException("the file is larger than " + Printable.size(maxBytes));
    }
    String text = Encodings.decode(bytes);
    boolean json =
        !name.matches("(?is).*\\.ya?ml")
            && (name.matches("(?is).*\\.json") || text.strip().startsWith("{"));
    JsonNode document;
    try {
      document = json ? Json.parse(text) : Yaml.parse(text);
    } catch (InvalidInputException e) {
      throw SyntaxHints.explain(e, text, json);
    }
    if (!document.isObject()) {
      throw new InvalidInputException(
          "the file must hold one object, with members such as \"rules\"");
    }
    return document;
  }
}
