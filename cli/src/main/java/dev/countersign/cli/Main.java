package dev.countersign.cli;

import dev.countersign.cli.terminal.Shell;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The process around the command. */
public final class Main {
  private static final int CLEAN_UP_SECONDS = 2;

  private Main() {}

  public static void main(String[] args) {
    // AWS's signer logs through SLF4J, which would warn that nothing takes its messages.
    System.setProperty("slf4j.internal.verbosity", "ERROR");
    Thread worker = Thread.currentThread();
    CountDownLatch finished = new CountDownLatch(1);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(worker, finished)));
    int code = Cli.run(Shell.ofProcess(), args);
    finished.countDown();
    System.exit(code);
  }

  /** After Ctrl-C, gives the command a moment to remove its partial downloads. */
  private static void stop(Thread worker, CountDownLatch finished) {
    if (finished.getCount() > 0) {
      worker.interrupt();
    }
    try {
      if (finished.await(CLEAN_UP_SECONDS, TimeUnit.SECONDS)) {
        wakeSelectors();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** The JVM's exit waits 300 ms for threads in native code, and Java 17 cannot close a client. */
  private static void wakeSelectors() {
    Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().endsWith("SelectorManager"))
        .forEach(Thread::interrupt);
  }
}
