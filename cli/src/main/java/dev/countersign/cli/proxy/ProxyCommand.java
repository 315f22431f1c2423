package dev.countersign.cli.proxy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Printable;
import dev.countersign.client.Location;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Serve an account on 127.0.0.1 to any Swift or WebDAV client, doing its handshakes and renewals.",
      "With a COMMAND after --, run that against the proxy. Otherwise print shell exports, and run until Ctrl-C."
    })
public final class ProxyCommand extends Action implements Callable<Integer> {
  private static final int MAX_PORT = 65_535;

  @Parameters(index = "0", paramLabel = "ACCOUNT", description = "The account to serve.")
  String remote;

  @Parameters(index = "1..*", paramLabel = "COMMAND", description = "A program and its arguments.")
  List<String> program = new ArrayList<>();

  @Option(names = "--port", paramLabel = "N", description = "The port; the default is a free one.")
  int port;

  public ProxyCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public Integer call() throws IOException {
    Location account = invocation.location(remote);
    if (!account.container().isEmpty()) {
      throw Failure.usage("name an account; the proxy serves all in it that you may use");
    }
    if (port < 0 || port > MAX_PORT) {
      throw Failure.usage("--port must be from 1 to " + MAX_PORT);
    }
    Forwarder forwarder =
        new Forwarder(invocation.storageClient(account.cp()), account.cp(), output);
    try (ProxyServer server = ProxyServer.start(port, account, forwarder)) {
      return program.isEmpty() ? announceAndWait(server.variables()) : run(server.variables());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return ExitCode.INTERRUPTED.number();
    }
  }

  private int announceAndWait(Map<String, String> variables)
      throws IOException, InterruptedException {
    ObjectNode json = Json.object();
    variables.forEach(json::put);
    output.result(
        json,
        variables.entrySet().stream()
            .map(
                variable ->
                    "export " + variable.getKey() + "=" + Printable.quoted(variable.getValue()))
            .toArray(String[]::new));
    output.flush();
    output.note("The proxy is up. Ctrl-C stops it.");
    new CountDownLatch(1).await();
    return ExitCode.DONE.number();
  }

  private int run(Map<String, String> variables) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(program)
            .inheritIO()
            .directory(invocation.shell().directory().toAbsolutePath().toFile());
    Map<String, String> environment = builder.environment();
    environment.clear();
    environment.putAll(invocation.shell().environment());
    environment.keySet().removeIf(name -> name.matches("(COUNTERSIGN|OS|ST)_.*"));
    environment.putAll(variables);
    Process process = builder.start();
    try {
      return process.waitFor();
    } finally {
      process.destroy();
    }
  }
}
