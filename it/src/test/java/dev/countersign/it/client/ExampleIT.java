package dev.countersign.it.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Testbed;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ExampleIT {
  @Test
  void theExampleCompilesAndRunsOnWhatMavenResolvesForTheClientAlone() {
    Account account = Cp.shared().newAccount();
    String object = account.put("/c/o", "the figures");
    AcpUser user = Consumer.of(account, "/c", "read").user();
    Path example = Testbed.home().resolve("lib/example");
    ProcessBuilder java =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-cp",
            example + "/target/dependency/*",
            example + "/src/main/java/dev/countersign/example/PrintObject.java",
            account.cp().url() + object);
    java.environment()
        .putAll(
            Map.of(
                "COUNTERSIGN_ACP",
                Acp.shared().url(),
                "COUNTERSIGN_CA",
                Testbed.ca().toString(),
                "COUNTERSIGN_USER",
                user.name(),
                "COUNTERSIGN_PASSWORD",
                user.password()));

    assertThat(Finished.run(java, "").succeeded()).isEqualTo("the figures");
  }
}
