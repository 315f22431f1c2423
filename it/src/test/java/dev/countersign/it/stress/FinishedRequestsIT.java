package dev.countersign.it.stress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Signed;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A timer that outlives its request keeps it in memory, and a busy service then runs out. */
class FinishedRequestsIT {
  private static final int EACH = 10;

  @Test
  void theCpKeepsNone() {
    try (Cp cp = Cp.create().runFrom(false).plainHttp().start()) {
      Account account = cp.newAccount();
      String object = account.put("/c/o", "x");
      String dav = "/dav/" + account.name() + "/c/o";
      String owner = "X-Auth-Token: " + account.owner().session();
      S3Door s3 = S3Door.ofOwner(account);

      for (int i = 0; i < EACH; i++) {
        assertThat(cp.statusOf("PUT " + object, "x", owner)).isEqualTo(201);
        assertThat(cp.statusOf("PUT " + object, "refused")).isEqualTo(401);
        assertThat(cp.statusOf("GET " + object, "unwanted", owner)).isEqualTo(200);
        assertThat(cp.statusOf("PUT " + dav, "x", owner)).isEqualTo(204);
        assertThat(cp.statusOf("POST /tokens", "{")).isEqualTo(400);
        assertThat(Signed.of(cp, s3, "PUT", "/c/o", Map.of(), "x").send().status()).isEqualTo(200);
      }

      assertKeepsNone(cp);
    }
  }

  @Test
  void theAcpKeepsNone() {
    try (Acp acp = Acp.create().runFrom(false).plainHttp().start()) {
      String admin = "Authorization: Bearer " + acp.admin().session();
      String policy = "{\"name\": \"p\", \"rules\": []}";

      for (int i = 0; i < EACH; i++) {
        assertThat(acp.statusOf("POST /policies", policy, admin)).isEqualTo(201);
        assertThat(acp.statusOf("POST /policies", policy)).isEqualTo(401);
      }

      assertKeepsNone(acp);
    }
  }

  /** An open connection holds its last request. The wait is shorter than any request's timer. */
  private static void assertKeepsNone(Server<?> server) {
    await()
        .atMost(Duration.ofSeconds(20))
        .untilAsserted(() -> assertThat(liveRequests(server)).isLessThan(EACH / 2));
  }

  private static long liveRequests(Server<?> server) {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    String histogram =
        Finished.run(jcmd, Long.toString(server.pid()), "GC.class_histogram").succeeded();
    assertThat(histogram).contains("io.vertx.core.http.impl.HttpServerImpl");
    return histogram
        .lines()
        .filter(line -> line.endsWith(".Http1xServerRequest"))
        .mapToLong(line -> Long.parseLong(line.strip().split(" +", -1)[1]))
        .sum();
  }
}
