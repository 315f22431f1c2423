package dev.countersign.cp.store;

import static dev.countersign.cp.store.Retention.Mode.COMPLIANCE;
import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** What the CP's own stores add, and the manual says that backends do not. */
abstract class OwnVersionsContract extends S3VersionsContract {
  @Test
  void aDeleteOfNothingLeavesAMarkerToo() {
    configure(Versioning::enabled);

    assertThat(await(store.delete(name("o"))).found()).isFalse();
    assertThat(history("o")).containsExactly(MARKER);
  }

  @Test
  void anExpiryLeavesAVersionAsADeleteDoes() {
    configure(Versioning::enabled);
    ObjectInfo found = putExpired("found");
    putExpired("listed");
    putExpired("replaced");
    put("replaced", "new");

    assertThat(await(store.object(name("found")))).isEmpty();
    assertThat(find(found).attributes().expiresAt()).isEmpty();
    assertThat(history("listed")).containsExactly(MARKER, LARGE);
    assertThat(history("replaced")).containsExactly("new", MARKER, LARGE);
    assertFails(ContainerNotEmpty.class, () -> store.deleteContainer(container));

    remove(await(versions.latest(name("found"))).orElseThrow());
    assertThat(textOf(current("found"))).isEqualTo(LARGE);
  }

  @Test
  void aRetentionThatHasRunOutProtectsNothing() {
    ObjectInfo object = retained(COMPLIANCE, Instant.now().minusSeconds(1));

    assertThat(await(versions.remove(name("o"), object.versionId(), false))).isPresent();
  }

  private ObjectInfo putExpired(String object) {
    Attributes expired = attributes(Map.of(), Optional.of(Instant.now().minusSeconds(60)));
    return await(
        store.put(name(object), Upload.of(expired, LARGE.getBytes(UTF_8), Precondition.NONE)));
  }
}
