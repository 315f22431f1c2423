package dev.countersign.it.stress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A client that sends a byte now and then is never silent, and must still lose its connection. */
@FullSuite
class SlowClientsIT {
  @Test
  void aTrickledHeadABodyThatIsReadWholeAndARefusedUploadAreCutOffButAFinishedUploadIsNot()
      throws IOException {
    try (Cp cp = Cp.create().plainHttp().with("COUNTERSIGN_IDLE_SECONDS", 15).start();
        RawHttp finished = cp.raw();
        RawHttp head = cp.raw();
        RawHttp json = cp.raw();
        RawHttp refused = cp.raw()) {
      Account account = cp.newAccount();
      String upload = "PUT " + account.container("c") + "/o";
      finished.head(upload, "X-Auth-Token: " + account.owner().session(), "Content-Length: 1");
      assertThat(finished.send("x").read().status()).isEqualTo(201);
      head.send("GET /info HTTP/1.1\r\nX: ");
      json.head("POST /tokens", "Content-Length: 9999");
      refused.head("PUT " + account.path("/c/o"), "Content-Length: 9999");
      assertThat(refused.read().status()).isEqualTo(401);

      await()
          .pollInterval(Duration.ofMillis(250))
          .atMost(Duration.ofMinutes(2))
          .until(
              () -> {
                boolean headIsCut = isCut(head);
                boolean uploadIsCut = isCut(refused);
                boolean jsonIsAnswered = json.send(" ").input().available() > 0;
                assertThat(finished.head("GET /healthcheck").read().status()).isEqualTo(200);
                return headIsCut && uploadIsCut && jsonIsAnswered;
              });

      assertThat(json.read().status()).isEqualTo(408);
    }
  }

  private static boolean isCut(RawHttp http) {
    try {
      http.send("x");
      return false;
    } catch (IllegalStateException closed) {
      return true;
    }
  }
}
