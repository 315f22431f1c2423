package dev.countersign.cli.terminal;

import dev.countersign.protocol.Invisibles;
import java.util.List;
import java.util.Locale;

/** Keeps text that came from elsewhere from steering a terminal or a shell. */
public final class Printable {
  private static final List<String> UNITS = List.of("KiB", "MiB", "GiB", "TiB", "PiB", "EiB");

  private Printable() {}

  /** Escapes in JSON's way, so a line of JSON keeps its meaning. */
  public static String text(String text) {
    return Invisibles.escaped(text);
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
