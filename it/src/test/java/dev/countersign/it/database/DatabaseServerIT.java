package dev.countersign.it.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.OwnPostgres;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.TestCa;
import dev.countersign.stack.postgres.Database;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Both services on a PostgreSQL that demands TLS, as managed ones do. */
@FullSuite
class DatabaseServerIT {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private static final TestCa CA = new TestCa();
  private static OwnPostgres postgres;
  private static Database cps;
  private static Cp cp;
  private static Acp acp;

  @BeforeAll
  static void start() throws IOException {
    postgres = new OwnPostgres();
    cps = postgres.newDatabase();
    Database acps = postgres.newDatabase();
    postgres.demandTls(CA.issue("localhost", Duration.ofDays(60)));
    cp = reaching(Cp.create(), cps, "localhost", "?sslmode=verify-full").launch();
    // The certificate does not name this address.
    acp = reaching(Acp.create(), acps, "127.0.0.1", "?sslmode=verify-ca").start();
    cp.start();
  }

  @AfterAll
  static void stop() {
    cp.close();
    acp.close();
    postgres.close();
  }

  @Test
  void migrationsThePoolAndNoticesAllUseTls() {
    Account account = cp.newAccount();

    assertThat(account.asOwner().get(account.put("/c/o", "data")).asString()).isEqualTo("data");
    assertThat(acp.newUser().session()).isNotEmpty();
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> assertThat(postgres.statements(cps)).contains("listen countersign_changes"));
  }

  @Test
  void aUrlWithoutTlsStopsTheStartAndIsToldWhatToAdd() {
    try (Acp plain = Acp.create().onDatabase(cps)) {
      Finished start = plain.failToStart();

      assertThat(start.code()).isEqualTo(78);
      assertThat(start.out()).contains("COUNTERSIGN_DB_URL", "add ?sslmode=verify-full");
    }
  }

  @Test
  void aUrlThatOnlyPrefersTlsStillWorksAndDrawsAWarning() {
    try (Cp lax = Cp.create()) {
      lax.with("COUNTERSIGN_DB_URL", lax.setting("COUNTERSIGN_DB_URL") + "?sslmode=prefer").start();

      lax.newAccount().put("/c/o", "data");
      assertThat(lax.check().out()).contains("warn  database: any server can pose as it");
    }
  }

  @Test
  void aReadOnlyPrimaryMakesBothUnreadyAndWritesAnswer503() {
    Account account = cp.newAccount();
    String object = account.put("/c/o", "data");
    acp.admin().session();

    postgres.set("default_transaction_read_only", "on");
    try {
      awaitReadiness(503);
      account.asOwner().body("new").put(object).then().statusCode(503);
      cp.http()
          .header("X-Auth-User", account.owner().login())
          .header("X-Auth-Key", account.owner().key())
          .get("/auth/v1.0")
          .then()
          .statusCode(503);
      acp.admin().withPassword().post("/sessions").then().statusCode(503);
      assertThat(account.asOwner().get(object).asString()).isEqualTo("data");
      assertThat(cp.check().out()).contains("FAIL  database: it is read-only");
    } finally {
      postgres.set("default_transaction_read_only", "off");
    }
    awaitReadiness(200);
    account.asOwner().body("new").put(object).then().statusCode(201);
  }

  private static void awaitReadiness(int status) {
    for (Server<?> server : List.of(cp, acp)) {
      await()
          .atMost(PATIENCE)
          .until(() -> server.management().get("/health/ready").statusCode() == status);
    }
  }

  private static <S extends Server<S>> S reaching(
      S server, Database database, String host, String query) {
    return server
        .onDatabase(database)
        .with("COUNTERSIGN_DB_URL", database.url().replace("127.0.0.1", host) + query)
        .with("COUNTERSIGN_DB_CA_FILE", CA.file());
  }
}
