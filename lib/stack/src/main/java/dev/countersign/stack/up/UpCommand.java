package dev.countersign.stack.up;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.stack.host.StackException;
import dev.countersign.stack.service.Installation;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** {@code countersign up}: its flags, and its errors as single lines. */
@Command(
    name = "countersign up",
    description = "Runs PostgreSQL, an ACP and a CP on 127.0.0.1, until Ctrl-C.",
    sortOptions = false,
    sortSynopsis = false)
public final class UpCommand implements Callable<Integer> {
  @Option(
      names = "--dir",
      paramLabel = "DIR",
      defaultValue = ".countersign",
      description = "Holds data and logs (default: ${DEFAULT-VALUE}).")
  private Path dir;

  @Option(
      names = "--cp-port",
      paramLabel = "N",
      defaultValue = "8443",
      description = "The CP's port (default: ${DEFAULT-VALUE}).")
  private int cpPort;

  @Option(
      names = "--acp-port",
      paramLabel = "N",
      defaultValue = "9443",
      description = "The ACP's port (default: ${DEFAULT-VALUE}).")
  private int acpPort;

  @Option(names = "--http", description = "Serve plain HTTP instead of HTTPS.")
  private boolean http;

  @Option(names = "--demo", description = "Add sample data, and show the five messages.")
  private boolean demo;

  @Option(names = "--native", description = "Run the native binaries of the CP and the ACP.")
  private boolean isNative;

  @Option(
      names = "--store",
      paramLabel = "KIND:URL",
      description =
          "Keep the first account in swift:AUTH_URL, s3:ENDPOINT or webdav:URL, as COUNTERSIGN_STORE_USER with COUNTERSIGN_STORE_KEY.")
  private @Nullable String store;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new UpCommand())
            .setExpandAtFiles(false)
            .registerConverter(int.class, UpCommand::port)
            .setParameterExceptionHandler(
                (failure, given) -> misuse(String.valueOf(failure.getMessage())))
            .execute(arguments));
  }

  @Override
  public Integer call() {
    if (cpPort == acpPort) {
      return misuse("the CP and the ACP cannot both have port " + cpPort);
    }
    if (store != null && !store.matches("(swift|s3|webdav):https?://.+")) {
      return misuse("--store takes swift:, s3: or webdav:, and then a URL");
    }
    if (dir.toString().isEmpty()) {
      return misuse("--dir needs the name of a folder");
    }
    try {
      Installation programs =
          new Installation(
              Path.of(System.getProperty("countersign.home", "")).toAbsolutePath(), isNative);
      new Foreground(
              new Options(
                  dir.toAbsolutePath(),
                  cpPort,
                  acpPort,
                  http,
                  demo,
                  Optional.ofNullable(store),
                  programs))
          .run();
      return ExitCode.OK;
    } catch (StackException e) {
      complain(String.valueOf(e.getMessage()));
    } catch (IOException e) {
      complain(describe(e));
    }
    return ExitCode.SOFTWARE;
  }

  private static int port(String text) {
    int port = text.matches("[0-9]{1,5}") ? Integer.parseInt(text) : 0;
    if (port < 1 || port > 65_535) {
      throw new TypeConversionException("a port is a number from 1 to 65535");
    }
    return port;
  }

  /** Java words some failures as a bare path, and keeps their kind in the class. */
  private static String describe(IOException failure) {
    if (failure instanceof FileSystemException file && file.getReason() == null) {
      String kind = file.getClass().getSimpleName().replace("Exception", "");
      return file.getFile() + ":" + kind.replaceAll("[A-Z]", " $0").toLowerCase(Locale.ROOT);
    }
    return requireNonNullElse(failure.getMessage(), failure.toString());
  }

  private static int misuse(String problem) {
    complain(problem + "; see countersign up --help");
    return ExitCode.USAGE;
  }

  private static void complain(String problem) {
    System.err.println("countersign: " + problem.replaceAll("\\p{Cc}+", " "));
  }
}
