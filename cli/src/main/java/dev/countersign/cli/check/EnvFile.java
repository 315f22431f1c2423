package dev.countersign.cli.check;

import dev.countersign.cli.terminal.Failure;
import dev.countersign.protocol.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Lines of {@code NAME=value}, as Docker, systemd and shells have them. A value in quotes may span
 * lines. Nothing is expanded, and no refusal quotes the file, which holds secrets.
 */
final class EnvFile {
  private static final int MAX_BYTES = 1 << 20;
  private static final Pattern IGNORED = Pattern.compile("[ \\t]*(#[^\\n]*)?\\n");
  private static final Pattern NAME =
      Pattern.compile("[ \\t]*(?:export[ \\t]+)?([A-Za-z_][A-Za-z0-9_]*)=");
  private static final Pattern BARE = Pattern.compile("(?![\"'])([^\\n]*)\\n");
  private static final Pattern QUOTED =
      Pattern.compile("'([^']*+)'|\"((?:[^\"\\\\]++|\\\\.)*+)\"|\\\\(')", Pattern.DOTALL);

  private final String name;
  private final String text;
  private int position;

  private EnvFile(String name, String text) {
    this.name = name;
    this.text = text.replaceFirst("\\A\uFEFF", "").replace("\r\n", "\n") + "\n";
  }

  static Map<String, String> read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw Failure.usage(file + " is larger than 1 MiB");
      }
      return parse(file.toString(), Text.strictUtf8(bytes, file.toString()));
    }
  }

  static Map<String, String> parse(String name, String text) {
    return new EnvFile(name, text).variables();
  }

  private Map<String, String> variables() {
    if (text.indexOf('\0') >= 0) {
      throw Failure.usage(name + " is not UTF-8 text");
    }
    Map<String, String> variables = new LinkedHashMap<>();
    while (position < text.length()) {
      if (take(IGNORED) == null) {
        Matcher variable = take(NAME);
        if (variable == null) {
          throw refusal("is not NAME=value");
        }
        variables.put(variable.group(1), value());
      }
    }
    return variables;
  }

  private String value() {
    Matcher bare = take(BARE);
    if (bare != null) {
      return bare.group(1).strip();
    }
    StringBuilder value = new StringBuilder();
    for (Matcher part = take(QUOTED); part != null; part = take(QUOTED)) {
      if (part.group(2) != null) {
        value.append(part.group(2).replaceAll("\\\\([\"\\\\$`])", "$1"));
      } else {
        value.append(part.group(1) != null ? part.group(1) : part.group(3));
      }
    }
    if (take(IGNORED) == null) {
      throw refusal("has a quote that is not closed, or text after one");
    }
    return value.toString();
  }

  private @Nullable Matcher take(Pattern pattern) {
    Matcher match = pattern.matcher(text).region(position, text.length());
    if (!match.lookingAt()) {
      return null;
    }
    position = match.end();
    return match;
  }

  private Failure refusal(String complaint) {
    long line = text.substring(0, position).chars().filter(c -> c == '\n').count() + 1;
    return Failure.usage("line %d of %s %s".formatted(line, name, complaint));
  }
}
