package dev.countersign.it.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Relay;
import dev.countersign.it.support.Server;
import io.restassured.response.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@FullSuite
class HealthIT {
  static Stream<Server<?>> services() {
    return Stream.of(Cp.create(), Acp.create());
  }

  @ParameterizedTest
  @MethodSource("services")
  void withoutItsDatabaseAServiceIsAliveButNotReady(Server<?> server) {
    Relay database = server.databaseRelay();
    server.start();
    await().until(() -> readiness(server).statusCode() == 200);

    database.cut();
    assertThat(
            readiness(server)
                .then()
                .statusCode(503)
                .extract()
                .<String>path("checks.find { it.name == 'database' }.status"))
        .isEqualTo("DOWN");
    server.management().get("/health/live").then().statusCode(200);

    database.mend();
    await().until(() -> readiness(server).statusCode() == 200);
  }

  @Test
  void withoutItsVolumeTheCpIsNotReady() throws IOException {
    try (Cp cp = Cp.create().start()) {
      Path away = cp.dataDir().resolveSibling("away");
      Files.move(cp.dataDir(), away);
      assertThat(
              readiness(cp)
                  .then()
                  .statusCode(503)
                  .extract()
                  .<String>path("checks.find { it.name == 'store' }.status"))
          .isEqualTo("DOWN");
      Files.move(away, cp.dataDir());
      readiness(cp).then().statusCode(200);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/health/ready", "/metrics", "/q/health", "/q/metrics"})
  void thePublicPortServesNoneOfIt(String path) {
    Cp.shared().http().get(path).then().statusCode(404);
    Acp.shared().http().get(path).then().statusCode(404);
  }

  private static Response readiness(Server<?> server) {
    return server.management().get("/health/ready");
  }
}
