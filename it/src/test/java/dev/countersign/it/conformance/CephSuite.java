package dev.countersign.it.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.AccessKey;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Testbed;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Starts a CP for {@code .ci/s3-tests}. The endpoint's host name stands for the main user's
 * account, since an unsigned request names none, and the two other users are strangers there.
 * {@code -Dchosen} takes an expression for pytest's {@code -k}.
 */
@FullSuite
class CephSuite {
  private static final Path FOLDER = Testbed.home().resolve("it/src/test/s3-tests");

  @Test
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void whatPassedStillPasses() throws Exception {
    ProcessBuilder suite =
        new ProcessBuilder(
            Needs.variable("S3_TESTS_PYTHON"),
            FOLDER.resolve("run.py").toString(),
            Needs.variable("S3_TESTS"),
            Testbed.home().resolve("it/target/s3-tests/cp.tsv").toString());
    String chosen = System.getProperty("chosen", "");
    if (!chosen.isEmpty()) {
      suite.command().addAll(List.of("-k", chosen));
    }

    try (Cp cp = Cp.create()) {
      // By default localhost is among the CP's own names, which can stand for no account.
      cp.with("COUNTERSIGN_URL", cp.url())
          .with("COUNTERSIGN_S3_DOMAINS", "localhost=main")
          .without("COUNTERSIGN_LOG_LEVEL")
          .start();
      suite
          .environment()
          .putAll(
              Map.of(
                  "S3_ENDPOINT", "https://localhost:" + cp.port(),
                  "S3_MAIN", user(cp.newAccount("main")),
                  "S3_ALT", user(cp.newAccount("alt")),
                  "S3_TENANT", user(cp.newAccount("tenant")),
                  "S3_PASSING", FOLDER.resolve("passing.txt").toString()));
      Process running = suite.redirectErrorStream(true).start();
      try {
        running.getInputStream().transferTo(System.out);
        assertThat(running.waitFor()).as("the suite's exit code").isZero();
      } finally {
        running.destroyForcibly();
      }
    }
  }

  private static String user(Account account) {
    AccessKey key = AccessKey.ofOwner(account);
    return String.join(" ", account.name(), key.id(), key.secret());
  }
}
