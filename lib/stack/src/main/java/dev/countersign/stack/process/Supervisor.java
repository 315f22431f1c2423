package dev.countersign.stack.process;

import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.host.Programs;
import dev.countersign.stack.host.StackException;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Starts programs that log to one folder, and sees to it that none outlives this process. */
public final class Supervisor implements AutoCloseable {
  /** Waits on a pipe from this process, which closes however it ends, even by {@code kill -9}. */
  private static final String WATCHDOG = "trap '' INT TERM HUP; read -r _; kill -s \"$1\" \"$2\"";

  private static final List<String> PRIVATE_FILES =
      List.of("sh", "-c", "umask 077 && exec \"$@\"", "sh");

  /** Keeps Ctrl-C from the children, so that the database stops after the services that use it. */
  private final List<String> ownSession =
      Programs.find("setsid").isPresent() ? List.of("setsid") : List.of();

  private final Path folder;
  private final ProcessRecords records;
  private final Deque<Child> children = new ArrayDeque<>();
  private boolean closed;

  /** Stops whatever an earlier supervisor left running, so the caller must own the folder. */
  public Supervisor(Path folder) throws IOException {
    this.folder = folder;
    this.records = new ProcessRecords(folder.resolve("run"));
    records.stopLeftovers();
  }

  public Path logs() {
    return folder.resolve("logs");
  }

  public Path log(String name) {
    return logs().resolve(name + ".log");
  }

  public synchronized Child start(Launch launch) throws IOException {
    if (closed) {
      throw new StackException("the stack is stopping");
    }
    Path log = log(launch.name());
    if (!Files.exists(log)) {
      PrivateFiles.write(log, "");
    }
    long logStart = Files.size(log);
    ProcessBuilder builder =
        detached(Programs.concat(PRIVATE_FILES, launch.command()))
            .redirectOutput(Redirect.appendTo(log.toFile()));
    builder.environment().putAll(launch.settings());
    Process process = builder.start();
    try {
      Process watchdog = watch(process, launch.stopSignal());
      records.add(launch, process.toHandle());
      Child child =
          new Child(
              launch,
              process,
              log,
              logStart,
              process.onExit().thenRun(() -> tidy(launch, watchdog)));
      children.push(child);
      return child;
    } catch (IOException e) {
      StopSignal.kill(process.toHandle());
      throw e;
    }
  }

  /** Stops the children, the youngest first. */
  @Override
  public synchronized void close() {
    closed = true;
    children.forEach(Child::stop);
    children.clear();
  }

  private Process watch(Process process, StopSignal signal) throws IOException {
    return detached(List.of("sh", "-c", WATCHDOG, "watchdog", signal.name(), "" + process.pid()))
        .redirectOutput(Redirect.DISCARD)
        .start();
  }

  private void tidy(Launch launch, Process watchdog) {
    StopSignal.kill(watchdog.toHandle());
    records.remove(launch);
  }

  private ProcessBuilder detached(List<String> command) {
    ProcessBuilder builder =
        new ProcessBuilder(Programs.concat(ownSession, command))
            .directory(folder.toFile())
            .redirectErrorStream(true);
    builder.environment().keySet().removeIf(name -> name.matches("(COUNTERSIGN_|PG|QUARKUS_).*"));
    return builder;
  }
}
