package dev.countersign.cli.terminal;

import dev.countersign.protocol.Text;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;

/** Reads secrets from the environment, a prompt or standard input. An argument never holds one. */
public final class Passwords {
  public static final String VARIABLE = "COUNTERSIGN_PASSWORD";
  public static final String NEW_VARIABLE = "COUNTERSIGN_NEW_PASSWORD";
  private static final int MAX_LINE_BYTES = 4096;

  private final Shell shell;

  public Passwords(Shell shell) {
    this.shell = shell;
  }

  /** Prompts on a terminal, and otherwise takes the next line of standard input. */
  public String ask(String prompt) throws IOException {
    Shell.Keyboard keyboard = shell.keyboard();
    String secret = keyboard == null ? nextLine() : keyboard.ask(prompt + ": ");
    if (secret.isEmpty()) {
      throw Failure.usage(
          "no password was given at a prompt, on standard input or in the environment");
    }
    return secret;
  }

  /** A secret that is being set. Typed, it is asked for twice. */
  public String askNew(String prompt) throws IOException {
    Optional<String> given = shell.variable(NEW_VARIABLE);
    if (given.isPresent()) {
      return given.get();
    }
    String secret = ask(prompt);
    if (shell.keyboard() != null && !secret.equals(ask("Once more"))) {
      throw Failure.usage("the two entries differ; nothing was changed");
    }
    return secret;
  }

  private String nextLine() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next; (next = shell.in().read()) >= 0 && next != '\n'; ) {
      if (line.size() == MAX_LINE_BYTES) {
        throw Failure.usage("a password has at most " + MAX_LINE_BYTES + " bytes");
      }
      line.write(next);
    }
    // Windows tools put a byte-order mark before the line, and a carriage return after it.
    return Text.strictUtf8(line.toByteArray(), "the password").replaceAll("^\uFEFF|\r\\z", "");
  }
}
