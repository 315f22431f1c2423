package dev.countersign.cp.store;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.cp.store.routed.StoreTestbed;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

/** The contract on a store that lies in another server, which is a peer or an outside program. */
@Tag("full")
@ExtendWith(StoreTestbed.Shared.class)
abstract class BackendContract extends StoreContract {
  final StoreTestbed testbed;

  BackendContract(StoreTestbed testbed) {
    this.testbed = testbed;
  }

  Store openBackend(String url, String user, String key) {
    return testbed.open(
        Map.of(
            "COUNTERSIGN_STORE_A_ACCOUNT", account,
            "COUNTERSIGN_STORE_A_URL", url,
            "COUNTERSIGN_STORE_A_USER", user,
            "COUNTERSIGN_STORE_A_KEY", key));
  }

  Store openS3(String peer) {
    return openBackend(
        "s3:" + variable(peer + "_ENDPOINT"),
        variable(peer + "_ACCESS_KEY"),
        variable(peer + "_SECRET_KEY"));
  }

  /** The settings that put the account on a peer, under the peer's name as their label. */
  static Map<String, String> peerSettings(String peer, String account) {
    String setting = "COUNTERSIGN_STORE_" + peer;
    String of = "PEER_" + peer;
    boolean isSwift = peer.equals("SWIFT");
    return Map.of(
        setting + "_ACCOUNT",
        account,
        setting + "_URL",
        isSwift ? "swift:" + variable(of + "_AUTH") : "s3:" + variable(of + "_ENDPOINT"),
        setting + "_USER",
        variable(of + (isSwift ? "_USER" : "_ACCESS_KEY")),
        setting + "_KEY",
        variable(of + (isSwift ? "_KEY" : "_SECRET_KEY")));
  }

  static String variable(String name) {
    return needed(
        Optional.ofNullable(System.getenv(name)).filter(value -> !value.isEmpty()),
        "the variable " + name + " is not set");
  }

  /** Where the thing is missing the tests are skipped, but with CI=true they fail. */
  static <T> T needed(Optional<T> thing, String reasonIfMissing) {
    if (thing.isEmpty() && "true".equals(System.getenv("CI"))) {
      throw new AssertionError(reasonIfMissing + ", and CI=true allows no skipping");
    }
    assumeTrue(thing.isPresent(), reasonIfMissing);
    return thing.orElseThrow();
  }
}
