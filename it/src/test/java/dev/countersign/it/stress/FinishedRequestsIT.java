package dev.countersign.it.stress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.LiveHeap;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Signed;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A timer that outlives its request keeps it in memory, and a busy service then runs out. */
@FullSuite
class FinishedRequestsIT {
  private static final int EACH = 10;
  private static final String REQUEST = "io.vertx.core.http.impl.Http1xServerRequest";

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
    try (RawHttp unfinished = server.raw()) {
      unfinished.head("POST /absent", "Content-Length: 9").read();
      assertThat(LiveHeap.of(server).instancesOf(REQUEST)).as("one that is under way").isPositive();
    }
    await()
        .atMost(Duration.ofSeconds(20))
        .untilAsserted(
            () -> assertThat(LiveHeap.of(server).instancesOf(REQUEST)).isLessThan(EACH / 2));
  }
}
