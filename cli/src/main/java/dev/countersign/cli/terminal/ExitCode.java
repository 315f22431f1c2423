package dev.countersign.cli.terminal;

/** How the command ends. Scripts rely on the numbers. */
public enum ExitCode {
  DONE(0),
  LOCAL(1),
  USAGE(2),
  NOT_SIGNED_IN(3),
  DENIED(4),
  NOT_FOUND(5),
  CONFLICT(6),
  UNAVAILABLE(7),
  UNTRUSTED(8),
  CORRUPT(9),
  /** As shells report SIGINT and SIGPIPE. Neither gets a message. */
  INTERRUPTED(130),
  OUTPUT_CLOSED(141);

  private final int number;

  ExitCode(int number) {
    this.number = number;
  }

  public int number() {
    return number;
  }
}
