package dev.countersign.cli.terminal;

import java.io.IOException;

/** The failure of a server that the client library does not know, with its exit code. */
public abstract class RemoteFailure extends IOException {
  private static final long serialVersionUID = 1;

  final ExitCode exitCode;

  protected RemoteFailure(ExitCode exitCode, String message) {
    super(message);
    this.exitCode = exitCode;
  }
}
