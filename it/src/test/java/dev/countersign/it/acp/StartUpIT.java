package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.everyoneAt;
import static dev.countersign.it.acp.Calls.levelOf;
import static dev.countersign.it.acp.Calls.signInStatus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Policy;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@FullSuite
class StartUpIT {
  private static final String ADMIN_PASSWORD = "COUNTERSIGN_ADMIN_PASSWORD";

  private final Acp acp = Acp.create();

  @AfterEach
  void stop() {
    acp.close();
  }

  @ParameterizedTest
  @CsvSource({
    "COUNTERSIGN_SIGNING_KEY, '', is not set",
    "COUNTERSIGN_SIGNING_KEY, hunter2, is wrong",
    "COUNTERSIGN_SESSION_SECRET, '', is not set",
    "COUNTERSIGN_SESSION_SECRET, hunter2, must have at least 32",
    "COUNTERSIGN_SESSION_SECONDS, 0, must be a whole number",
    "COUNTERSIGN_ADMIN_USER, a:b, is wrong",
    "COUNTERSIGN_ADMIN_PASSWORD, hunter2, is wrong",
    "COUNTERSIGN_ADMIN_PASSWORD, '', is not set"
  })
  void aMissingOrWeakSettingIsNamedInOneLine(String setting, String value, String complaint) {
    Finished refusal = acp.with(setting, value).failToStart();

    assertThat(refusal.code()).isEqualTo(78);
    assertThat(refusal.out().strip())
        .startsWith("Cannot start: " + setting + " " + complaint)
        .doesNotContain("\n", "hunter2");
  }

  @Test
  void aRestartKeepsAllButExpiredSessionsAndResetsNoPassword() {
    AcpUser admin = acp.start().admin();
    Policy policy = acp.newPolicy(everyoneAt(3));
    acp.database()
        .run("INSERT INTO sessions SELECT gen_random_uuid(), id, 0, now(), now() FROM users");

    acp.kill();
    acp.with(ADMIN_PASSWORD, "another password").start();

    assertThat(levelOf(admin, policy)).isEqualTo(3);
    await().until(() -> acp.database().count("sessions") == 1);
    assertThat(signInStatus(acp, admin.name(), "another password")).isEqualTo(401);

    // The way back in that docs/acp.md gives for a lost password.
    acp.database().run("UPDATE users SET disabled = true WHERE is_admin");
    acp.restart();
    assertThat(signInStatus(acp, admin.name(), "another password")).isEqualTo(201);
    admin.http().get("/sessions/self").then().statusCode(401);
  }
}
