package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.countersign.it.support.Finished;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** The packaged command, in a process of its own. */
class CliProcessIT extends CommandTest {
  @Test
  void printsItsVersion() {
    assertThat(Finished.run(command("--version"), "").succeeded())
        .matches("countersign \\d+\\.\\d+\\.\\d+\\S*\\s");
  }

  @Test
  void signsInReadsAndIsRefused() throws IOException {
    String uri = acp.newPolicy(alice.atLevel(1)).uri();
    account.put("/c/o", "héllo");
    write("guard.yaml", "rules:\n- policy: " + uri + "\n  allow: {read: [1]}\n");
    Finished.run(command("guard set @/c -f guard.yaml"), "").succeeded();
    Finished.run(command("login --user " + alice.name()), alice.password()).succeeded();
    assertThat(Finished.run(command("get @/c/o -"), "")).isEqualTo(new Finished(0, "héllo", ""));
    assertThat(Finished.run(command("put - @/c/o"), "other").code()).isEqualTo(4);
  }

  @Test
  void aSignalLeavesNoPartialFile() throws Exception {
    HttpServer stalling =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    AtomicBoolean asked = new AtomicBoolean();
    stalling.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(200, 100);
          asked.set(true);
        });
    stalling.start();
    write("out/o", "old");
    Process get =
        command("get http://127.0.0.1:" + stalling.getAddress().getPort() + "/v1/a/c/o out")
            .start();
    try {
      await().atMost(Duration.ofMinutes(1)).untilTrue(asked);
      assertThat(tree("out")).hasSize(2);
      get.destroy();
      assertThat(get.waitFor()).isNotZero();
      assertThat(tree("out")).isEqualTo(Map.of("o", "old"));
    } finally {
      get.destroyForcibly();
      stalling.stop(0);
    }
  }
}
