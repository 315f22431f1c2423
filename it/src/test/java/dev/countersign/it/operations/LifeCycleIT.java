package dev.countersign.it.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.protocol.Json;
import dev.countersign.stack.tls.Certificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@FullSuite
class LifeCycleIT {
  @Test
  void sigtermLetsAnUploadFinish() {
    try (Cp cp = Cp.create().start()) {
      Account account = cp.newAccount();
      account.container("c");
      try (Owner owner = new Owner(account)) {
        RawHttp upload = owner.begin("PUT", "/c/o", "Content-Length: 10", "Expect: 100-continue");
        assertThat(upload.read().status()).isEqualTo(100);
        upload.send("01234");

        CompletableFuture<Void> stopped = CompletableFuture.runAsync(cp::stop);
        await().until(() -> cp.management().get("/health/ready").statusCode() == 503);
        assertThat(stopped).isNotDone();

        assertThat(upload.send("56789").read().status()).isEqualTo(201);
        stopped.join();
      }
      cp.start();
      assertThat(account.asOwner().get(account.path("/c/o")).asString()).isEqualTo("0123456789");
    }
  }

  @Test
  void anotherUsersCacheFolderDoesNotStopTheStart(@TempDir Path temporary) throws IOException {
    // Even root can make nothing inside a file.
    Files.createFile(temporary.resolve("vertx-cache"));
    try (Cp cp = Cp.create().withProperty("java.io.tmpdir", temporary).start()) {
      assertThat(cp.log()).doesNotContain("WARN");
      assertThat(temporary)
          .isDirectoryContaining(file -> file.getFileName().toString().startsWith("countersign-"));
    }
  }

  @Test
  void jsonLogsCarryTheIdThatTheClientSees() {
    try (Cp cp = Cp.create().with("COUNTERSIGN_LOG_FORMAT", "json").start()) {
      String id = cp.http().header("X-Request-Id", "mine").get("/v1/a/c/o").header("X-Request-Id");

      await().until(() -> cp.log().contains(id));
      assertThat(cp.log().lines().map(Json::parse).map(line -> line.at("/mdc/request_id").asText()))
          .contains(id)
          .doesNotContain("mine");
    }
  }

  @Test
  void secretsComeFromFilesAndAMisspeltSettingIsPointedOut(@TempDir Path folder)
      throws IOException {
    try (Cp cp = Cp.create().with("COUNTERSIGN_SWEEP_SECOND", 1)) {
      String secret = cp.operatorSecret();
      for (String name :
          List.of(
              "COUNTERSIGN_OPERATOR_SECRET",
              "COUNTERSIGN_DB_PASSWORD",
              "COUNTERSIGN_SIGNING_KEY")) {
        cp.with(name + "_FILE", Files.writeString(folder.resolve(name), cp.setting(name) + "\r\n"))
            .without(name);
      }
      cp.start()
          .http()
          .header("Authorization", "Bearer " + secret)
          .get("/admin/accounts")
          .then()
          .statusCode(200);
      assertThat(cp.log().lines().filter(line -> line.startsWith("Warning")))
          .singleElement()
          .asString()
          .contains("COUNTERSIGN_SWEEP_SECOND ");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "COUNTERSIGN_DB_PASSWORD,wrong",
    "COUNTERSIGN_TRUSTED_PROXIES,proxy.example",
    "COUNTERSIGN_LOG_FORMAT,xml"
  })
  void aWrongSettingIsNamed(String setting, String value) {
    assertNamed(Cp.create().with(setting, value), setting);
  }

  @Test
  void aFaultThatShowsOnlyLateIsNamedToo(@TempDir Path folder) throws IOException {
    Cp cp = Cp.create();
    assertNamed(
        cp.with("COUNTERSIGN_DB_URL", cp.setting("COUNTERSIGN_DB_URL") + "gone"),
        "COUNTERSIGN_DB_URL");
    assertNamed(
        Cp.create().with("COUNTERSIGN_TLS_KEY_FILE", Certificates.in(folder).key()),
        "COUNTERSIGN_TLS_KEY_FILE");
    assertNamed(Cp.create().with("COUNTERSIGN_PORT", Cp.shared().port()), "COUNTERSIGN_PORT");
  }

  private static void assertNamed(Cp cp, String setting) {
    Finished start = cp.failToStart();
    assertThat(start.code()).as(start.out()).isEqualTo(78);
    assertThat(start.out().strip().lines().reduce((first, last) -> last))
        .get()
        .asString()
        .startsWith("Cannot start: " + setting);
  }
}
