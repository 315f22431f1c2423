package dev.countersign.cli.terminal;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Keeps text that came from elsewhere from steering a terminal or a shell. */
public final class Printable {
  /** Controls, line separators, lone surrogates, and the marks that reorder text. */
  private static final Pattern UNSAFE =
      Pattern.compile(
          "[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\\u061C\\u200E\\u200F\\u202A-\\u202E\\u2066-\\u2069]");

  private static final List<String> UNITS = List.of("KiB", "MiB", "GiB", "TiB", "PiB", "EiB");

  private Printable() {}

  /** Escapes in JSON's way, so a line of JSON keeps its meaning. */
  public static String text(String text) {
    return UNSAFE
        .matcher(text)
        .replaceAll(match -> "\\\\u%04x".formatted((int) match.group().charAt(0)));
  }

  /** One word for a POSIX shell. */
  public static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }

  public static String size(long bytes) {
    double value = (double) bytes;
    int unit = -1;
    for (; value >= 1024; unit++) {
      value /= 1024;
    }
    return unit < 0 ? bytes + " B" : String.format(Locale.ROOT, "%.1f %s", value, UNITS.get(unit));
  }

  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
