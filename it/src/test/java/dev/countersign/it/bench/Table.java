package dev.countersign.it.bench;

import dev.countersign.it.support.Testbed;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Figures as Markdown, printed as they come and kept in {@code it/target/bench/NAME.md}. */
final class Table {
  private final Path file;
  private final StringBuilder text = new StringBuilder();

  Table(String name, String... columns) {
    file = Testbed.home().resolve("it/target/bench/" + name + ".md");
    System.out.println();
    row((Object[]) columns);
    row(Collections.nCopies(columns.length, "---").toArray());
  }

  void row(Object... cells) {
    String line =
        Stream.of(cells).map(Table::format).collect(Collectors.joining(" | ", "| ", " |"));
    System.out.println(line);
    text.append(line).append('\n');
    Testbed.unchecked(
        () -> {
          Files.createDirectories(file.getParent());
          return Files.writeString(file, text);
        });
  }

  private static String format(Object cell) {
    return cell instanceof Double number
        ? String.format(Locale.ROOT, number < 100 ? "%.2f" : "%,.0f", number)
        : cell.toString();
  }
}
