package dev.countersign.service.check;

import java.io.PrintStream;

/** What {@code check} has found. Each line is printed at once, since the next try may be slow. */
public final class Report {
  private final PrintStream out;
  private int failures;

  public Report(PrintStream out) {
    this.out = out;
  }

  public void ok(String subject, String detail) {
    print("ok", subject, detail);
  }

  /** For something that works, but perhaps not as the operator expects. */
  public void warn(String subject, String detail) {
    print("warn", subject, detail);
  }

  /** {@code setting} is the variable that the operator should look at. */
  public void fail(String subject, String detail, String setting) {
    failures++;
    print("FAIL", subject, detail + "; check " + setting);
  }

  public int failures() {
    return failures;
  }

  /** Other servers' words are quoted here, and must not steer the terminal. */
  private void print(String outcome, String subject, String detail) {
    String line = "%-4s  %s: %s".formatted(outcome, subject, detail);
    out.println(line.replaceAll("[\\p{Cc}\\p{Cf}]", " "));
  }
}
