package dev.countersign.cli.context;

import dev.countersign.cli.terminal.Output;

/** A command that does one thing, or a group of such commands. */
public abstract class Action {
  protected final Invocation invocation;
  protected final Output output;

  protected Action(Invocation invocation) {
    this.invocation = invocation;
    this.output = invocation.output();
  }
}
