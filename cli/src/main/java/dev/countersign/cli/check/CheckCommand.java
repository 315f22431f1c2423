package dev.countersign.cli.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Shell;
import dev.countersign.protocol.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Finds the settings, and has the service's own program try them. */
@Command(
    description = {
      "Try all that a service's settings name, before any user does.",
      "The settings are the environment's, or else those of the running local stack.",
      "Nothing is left behind. The exit code is 1 if anything failed."
    })
public final class CheckCommand extends Task {
  private static final Pattern FINDING = Pattern.compile("(ok|warn|FAIL) +(.*?): (.*)");

  /** These are this command's, and a service would warn of each. */
  private static final String OWN_VARIABLES =
      "COUNTERSIGN_(A?CP|ACP_ADMIN|CP_OPERATOR|AS|CA|CONFIG_DIR|DAV|S3|HOME|USER|(NEW_)?PASSWORD|TOKEN_FILE)";

  @Parameters(
      arity = "0..1",
      paramLabel = "cp|acp",
      description = "The service, unless the settings tell.")
  @Nullable Service service;

  @Option(
      names = "--env-file",
      paramLabel = "FILE",
      description = "Lines of NAME=value, which go before the environment.")
  @Nullable String envFile;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "The local stack's folder (.countersign).")
  @Nullable String dir;

  @Option(
      names = "--user",
      paramLabel = "NAME",
      description = "Show the name and the groups that the ACP would find, as for corp:alice.")
  @Nullable String user;

  private final ArrayNode findings = Json.array();

  public CheckCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    if (envFile != null && dir != null) {
      throw Failure.usage("give --env-file or --dir, but not both");
    }
    Map<Service, Map<String, String>> checks =
        envFile != null || (dir == null && environmentHasSettings()) ? ofSettings() : ofStack();
    if (user != null && !checks.containsKey(Service.ACP)) {
      throw Failure.usage("--user goes with an ACP's settings, since a CP knows no people");
    }
    List<String> failed = new ArrayList<>();
    for (Map.Entry<Service, Map<String, String>> check : checks.entrySet()) {
      if (!passes(check.getKey(), check.getValue())) {
        failed.add("the " + check.getKey());
      }
    }
    output.result(findings);
    if (!failed.isEmpty()) {
      throw new Failure(ExitCode.LOCAL, "the check failed for " + String.join(" and ", failed));
    }
  }

  /** The local stack sets these itself, and takes others, such as a directory's, from the shell. */
  private boolean environmentHasSettings() {
    return Stream.of("URL", "DB_URL", "OPERATOR_SECRET", "SESSION_SECRET")
        .anyMatch(name -> invocation.shell().variable("COUNTERSIGN_" + name).isPresent());
  }

  private Map<Service, Map<String, String>> ofSettings() throws IOException {
    Shell shell = invocation.shell();
    Map<String, String> settings = new HashMap<>(shell.environment());
    if (envFile != null) {
      settings.putAll(EnvFile.read(shell.path(envFile)));
    }
    settings.keySet().removeIf(name -> name.matches(OWN_VARIABLES));
    List<Service> described =
        Stream.of(Service.values()).filter(one -> one.isDescribedBy(settings)).toList();
    if (service == null && described.size() != 1) {
      throw Failure.usage("the settings do not tell whose they are; say: check cp, or: check acp");
    }
    return Map.of(service == null ? described.get(0) : service, settings);
  }

  private Map<Service, Map<String, String>> ofStack() throws IOException {
    Path folder = invocation.shell().path(requireNonNullElse(dir, ".countersign"));
    Map<Service, Map<String, String>> checks = new EnumMap<>(Service.class);
    for (Service one : service == null ? List.of(Service.values()) : List.of(service)) {
      Path file = folder.resolve(one.id()).resolve("settings");
      if (!Files.exists(file)) {
        throw Failure.usage(
            dir == null
                ? "COUNTERSIGN_DB_URL is not set, and no local stack runs in .countersign;"
                    + " set a service's variables, or give --env-file or --dir"
                : "no local stack runs in " + folder);
      }
      Map<String, String> settings = new HashMap<>(invocation.shell().environment());
      settings.keySet().removeIf(name -> name.startsWith("COUNTERSIGN_"));
      settings.putAll(EnvFile.read(file));
      settings.keySet().removeIf(name -> name.matches(OWN_VARIABLES));
      checks.put(one, settings);
    }
    return checks;
  }

  private boolean passes(Service checked, Map<String, String> settings) throws IOException {
    List<String> command = new ArrayList<>(ServicePrograms.command(checked, invocation.shell()));
    command.add("check");
    if (user != null && checked == Service.ACP) {
      command.addAll(List.of("--user", user));
    }
    ProcessBuilder program =
        new ProcessBuilder(command)
            .directory(invocation.shell().directory().toAbsolutePath().toFile())
            .redirectErrorStream(true);
    program.environment().clear();
    program.environment().putAll(settings);
    output.note("Checking the " + checked + ":");
    Process process = program.start();
    try (BufferedReader lines = process.inputReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        show(checked, line);
      }
      return process.waitFor() == 0;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } finally {
      process.destroy();
    }
  }

  private void show(Service checked, String line) throws IOException {
    Matcher finding = FINDING.matcher(line);
    if (!finding.matches()) {
      output.note(line);
      return;
    }
    findings
        .addObject()
        .put("service", checked.id())
        .put("outcome", finding.group(1).toLowerCase(Locale.ROOT))
        .put("subject", finding.group(2))
        .put("detail", finding.group(3));
    if (!output.isJson()) {
      output.line(line);
      output.flush();
    }
  }
}
