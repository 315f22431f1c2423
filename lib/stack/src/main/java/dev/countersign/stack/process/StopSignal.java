package dev.countersign.stack.process;

import dev.countersign.stack.host.Polling;
import dev.countersign.stack.host.Programs;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The signal that asks a program to finish in good order. */
public enum StopSignal {
  TERM,
  /** On TERM, PostgreSQL would wait for its clients to leave. */
  INT;

  private static final Duration PATIENCE = Duration.ofSeconds(15);

  /** Asks the process to stop, and kills it and its own children if it does not. */
  void stop(ProcessHandle process) {
    if (!isRunning(process)) {
      return;
    }
    // Java itself can send only TERM and KILL.
    Programs.succeeds(List.of("sh", "-c", "kill -s " + name() + " " + process.pid()));
    if (!Polling.until(PATIENCE, () -> !isRunning(process))) {
      kill(process);
    }
  }

  static void kill(ProcessHandle process) {
    List<ProcessHandle> family = Stream.concat(Stream.of(process), process.descendants()).toList();
    family.forEach(ProcessHandle::destroyForcibly);
    Polling.until(PATIENCE, () -> family.stream().noneMatch(StopSignal::isRunning));
  }

  /** An orphan that has ended counts as alive until it is collected, but has no command line. */
  private static boolean isRunning(ProcessHandle process) {
    return process.isAlive()
        && (process.parent().equals(Optional.of(ProcessHandle.current()))
            || process.info().commandLine().isPresent());
  }
}
