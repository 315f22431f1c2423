package dev.countersign.stack.up;

import dev.countersign.stack.demo.Demo;
import dev.countersign.stack.host.Polling;
import dev.countersign.stack.host.Shell;
import dev.countersign.stack.process.Supervisor;
import dev.countersign.stack.service.Access;
import java.io.IOException;
import java.time.Duration;

/** One run of the stack, from taking its folder until a signal comes or a part of it dies. */
final class Foreground {
  private final Options options;

  Foreground(Options options) {
    this.options = options;
  }

  void run() throws IOException {
    try (StackFolder folder = StackFolder.take(options.dir());
        Supervisor supervisor = new Supervisor(folder.path())) {
      Thread onSignal = new Thread(() -> stop(supervisor, folder));
      Runtime.getRuntime().addShutdownHook(onSignal);
      try {
        serve(folder, supervisor);
      } finally {
        yieldTo(onSignal);
      }
    }
  }

  private void serve(StackFolder folder, Supervisor supervisor) throws IOException {
    LocalStack stack = LocalStack.start(options, folder.path(), supervisor);
    Access access = stack.access();
    folder.noteAcpUrl(access.acp().toString()).ifPresent(Foreground::warnOfMovedAcp);
    access.makeFirstOwner();

    System.out.printf("  logs  %s%n", Shell.word(supervisor.logs()));
    if (options.demo()) {
      new Demo(access, folder.path().resolve("demo"), folder.env()).run();
    } else {
      System.out.printf("%nIn another terminal:  . %s%n", Shell.word(folder.env()));
    }
    folder.writeEnv(access.variables());
    System.out.printf("%nCountersign is up. Ctrl-C stops it.%n");
    throw stack.awaitDeath();
  }

  private static void warnOfMovedAcp(String last) {
    System.err.println("Note: the ACP was at " + last + ", and older guards still point there.");
  }

  /** The JVM runs this on SIGINT, SIGTERM and SIGHUP. A stop that was asked for is a success. */
  private static void stop(Supervisor supervisor, StackFolder folder) {
    System.err.println("Stopping.");
    supervisor.close();
    try {
      folder.close();
    } catch (IOException e) {
      System.err.println("countersign: cannot remove " + folder.env());
    }
    Runtime.getRuntime().halt(0);
  }

  /** Once a signal has come, failures are only its echo, and the hook ends the process. */
  private static void yieldTo(Thread onSignal) {
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException shuttingDown) {
      Polling.until(Duration.ofMinutes(2), () -> false);
    }
  }
}
