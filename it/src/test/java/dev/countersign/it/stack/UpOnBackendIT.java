package dev.countersign.it.stack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.DavShare;
import dev.countersign.it.support.FullSuite;
import dev.countersign.stack.host.Ports;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

@FullSuite
class UpOnBackendIT {
  @Test
  void theDemoRunsOnABackend() throws IOException {
    DavShare share = new DavShare();
    Checkout checkout = Checkout.built();
    List<String> flags =
        List.of(
            "--demo",
            "--store",
            share.backend().url(),
            "--cp-port",
            "" + Ports.free(),
            "--acp-port",
            "" + Ports.free());
    Map<String, String> credentials =
        Map.of(
            "COUNTERSIGN_STORE_USER",
            share.backend().user(),
            "COUNTERSIGN_STORE_KEY",
            share.backend().key());

    try (RunningStack stack = new RunningStack(checkout, flags, credentials).ready()) {
      assertThat(stack.output()).contains("Allowed: alice reads");
      assertThat(share.folder().resolve("reports/q3.csv")).content().startsWith("region,revenue");
      assertThat(checkout.root().resolve(".countersign/logs/acp.log"))
          .content()
          .doesNotContain("COUNTERSIGN_STORE");
    } finally {
      share.stop();
      checkout.delete();
    }
  }
}
