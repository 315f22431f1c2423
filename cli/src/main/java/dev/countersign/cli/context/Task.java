package dev.countersign.cli.context;

import dev.countersign.cli.terminal.ExitCode;
import java.io.IOException;
import java.util.concurrent.Callable;

/** A command that either succeeds or throws. */
public abstract class Task extends Action implements Callable<Integer> {
  protected Task(Invocation invocation) {
    super(invocation);
  }

  protected abstract void run() throws IOException;

  @Override
  public final Integer call() throws IOException {
    run();
    return ExitCode.DONE.number();
  }
}
