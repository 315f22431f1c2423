package dev.countersign.stack.host;

import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;

/** Text for a POSIX shell. */
public final class Shell {
  private Shell() {}

  /** A line of {@code export NAME='value'} for each variable. */
  public static String exports(Map<String, String> variables) {
    return variables.entrySet().stream()
        .map(variable -> "export " + variable.getKey() + "=" + quoted(variable.getValue()) + "\n")
        .collect(Collectors.joining());
  }

  private static String quoted(String value) {
    return "'" + value.replace("'", "'\\''") + "'";
  }

  /** The value as one word, in quotes only if it needs them. */
  public static String word(String value) {
    return value.matches("[A-Za-z0-9_./:@%+,-]+") ? value : quoted(value);
  }

  /** The path as one word, relative if it lies in the working folder. */
  public static String word(Path path) {
    Path here = Path.of("").toAbsolutePath();
    return word(path.startsWith(here) ? "./" + here.relativize(path) : path.toString());
  }
}
