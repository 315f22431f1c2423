package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Options;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Output;
import dev.countersign.cli.terminal.Shell;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code countersign} command, which touches the outside only through a {@link Shell}. */
public final class Cli {
  private Cli() {}

  /** Runs one command line, and returns its exit code. */
  public static int run(Shell shell, String... args) {
    Options options = new Options();
    Output output = new Output(shell, options::json);
    Invocation invocation = new Invocation(shell, options, output);
    int code;
    try {
      checkArguments(args);
      code =
          Commands.tree(invocation, options, args)
              // An argument that starts with @ or - can be an object's name.
              .setExpandAtFiles(false)
              .setCaseInsensitiveEnumValuesAllowed(true)
              .setColorScheme(CommandLine.Help.defaultColorScheme(Ansi.OFF))
              .setOut(new PrintWriter(shell.out(), true, UTF_8))
              .setErr(new PrintWriter(shell.err(), true, UTF_8))
              .setParameterExceptionHandler((mistake, given) -> misused(mistake, output))
              .setExecutionExceptionHandler((cause, line, parsed) -> output.fail(Failure.of(cause)))
              .execute(args);
      output.flush();
    } catch (IOException | Failure e) {
      code = output.fail(Failure.of(e));
    }
    if (code == ExitCode.DENIED.number() || code == ExitCode.NOT_SIGNED_IN.number()) {
      invocation.advice().ifPresent(output::note);
    }
    return code;
  }

  private static void checkArguments(String[] args) {
    if (args.length > 0 && args[0].equals("up")) {
      throw Failure.usage("the local stack is started by the launcher: ./countersign up");
    }
    if (Stream.of(args).anyMatch(Shell::isGarbled)) {
      throw Failure.usage("an argument is not text in this locale; try LC_ALL=C.UTF-8");
    }
  }

  private static String unexpected(String argument, CommandLine command) {
    if (argument.startsWith("-")) {
      return "there is no option " + argument.replaceFirst("(?s)^(--[^=]*|-.).*", "$1");
    }
    return command.getSubcommands().isEmpty()
        ? "there are too many arguments"
        : "there is no command " + argument;
  }

  private static int misused(ParameterException mistake, Output output) {
    String message = String.valueOf(mistake.getMessage());
    CommandLine command = mistake.getCommandLine();
    // No stray value is repeated, since it may be a password that someone tried to pass.
    if (mistake instanceof UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      message = unexpected(unmatched.getUnmatched().get(0), command);
    } else if (mistake.getArgSpec() != null && mistake.getArgSpec().type() == boolean.class) {
      message = "a switch was given a value, or given twice";
    } else if (mistake.getClass() == ParameterException.class
        && mistake.getArgSpec() == null
        && !(command.getCommand() instanceof Callable)) {
      // A group of commands was named, but none of its members.
      command.usage(command.getErr());
      return ExitCode.USAGE.number();
    }
    String name = command.getCommandSpec().qualifiedName();
    return output.fail(Failure.usage(message + " (see '" + name + " --help')"));
  }
}
