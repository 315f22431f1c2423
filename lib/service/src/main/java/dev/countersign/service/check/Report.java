package dev.countersign.service.check;

import dev.countersign.protocol.Invisibles;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.settings.SettingException;
import dev.countersign.service.tls.ConnectionFailures;
import dev.countersign.service.tls.UntrustedServer;
import java.io.PrintStream;
import java.util.Optional;
import java.util.concurrent.CompletionException;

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

  /** Gives the failure's particulars. One that knows its own setting names that one instead. */
  public void fail(String subject, Throwable failure, String setting) {
    Optional<UntrustedServer> untrusted = UntrustedServer.behind(failure);
    if (untrusted.isPresent()) {
      fail(subject, untrusted.get().reason(), untrusted.get().setting());
    } else if (failure instanceof SettingException) {
      failures++;
      print("FAIL", subject, String.valueOf(failure.getMessage()));
    } else if (failure instanceof Failure foreseen && foreseen.particulars().isPresent()) {
      fail(subject, foreseen.particulars().get(), setting);
    } else if (failure instanceof CompletionException && failure.getCause() != null) {
      fail(subject, failure.getCause(), setting);
    } else {
      fail(subject, ConnectionFailures.explain(failure), setting);
    }
  }

  void sumUp() {
    out.println(
        switch (failures) {
          case 0 -> "Nothing failed.";
          case 1 -> "1 check failed.";
          default -> failures + " checks failed.";
        });
  }

  public int failures() {
    return failures;
  }

  /** Other servers' words are quoted here, and must not steer the terminal. */
  private void print(String outcome, String subject, String detail) {
    String line = "%-4s  %s: %s".formatted(outcome, subject, detail);
    out.println(Invisibles.replaced(line, character -> " "));
  }
}
