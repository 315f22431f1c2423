package dev.countersign.cli.terminal;

import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The command's surroundings. The keyboard is absent when standard input is not a terminal. */
public record Shell(
    Map<String, String> environment,
    Path directory,
    InputStream in,
    OutputStream out,
    OutputStream err,
    boolean errIsTerminal,
    @Nullable Keyboard keyboard) {

  /** Reads a secret without showing it. */
  @FunctionalInterface
  public interface Keyboard {
    String ask(String prompt);
  }

  public static Shell ofProcess() {
    return new Shell(
        System.getenv(),
        Path.of(""),
        System.in,
        new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)),
        new FileOutputStream(FileDescriptor.err),
        isTerminal(2) && !"dumb".equals(System.getenv("TERM")),
        isTerminal(0) ? Shell::askAtConsole : null);
  }

  /** A variable's value; an empty one counts as unset. */
  public Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
  }

  public Path path(String name) {
    return directory.resolve(name);
  }

  /** Whether the JVM could not decode an argument or a file's name, and so has changed it. */
  public static boolean isGarbled(String text) {
    return text.indexOf('\uFFFD') >= 0;
  }

  private static String askAtConsole(String prompt) {
    Console console =
        Optional.ofNullable(System.console())
            .orElseThrow(
                () ->
                    Failure.usage(
                        "cannot hide a password while the output is redirected; pipe it in or use the environment"));
    char[] typed = console.readPassword("%s", Printable.text(prompt));
    return typed == null ? "" : new String(typed);
  }

  private static boolean isTerminal(int descriptor) {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException e) {
      return hasConsole();
    }
  }

  /** Without /proc, Java can only say whether input and output are both a terminal. */
  private static boolean hasConsole() {
    Optional<Console> console = Optional.ofNullable(System.console());
    try {
      // From Java 22 on there can be a console that is no terminal.
      return console.isPresent()
          && (Boolean) Console.class.getMethod("isTerminal").invoke(console.get());
    } catch (ReflectiveOperationException e) {
      return true;
    }
  }
}
