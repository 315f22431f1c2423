package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.Versioning;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LargeObjectVersionsTest extends VersionsFixture {
  @Test
  void aStaticOneOutlivesWhatHappensToItsSegments() {
    given("a/c/s/1", "one");
    given("a/c/s/2", "two");
    givenStaticLargeObject("a/c/inner", "c/s/2");
    ObjectInfo large = await(putManifest(owner, "a/c/large", "c/s/1", "c/inner"));

    await(deletes.deleteWithSegments(permit(owner, DELETE, "a/c/large"), large.name()));
    given("a/c/s/1", "ONE");
    givenStaticLargeObject("a/c/inner", "c/s/1");

    assertThat(await(readVersion(owner, large))).isEqualTo("onetwo");
    await(restore(owner, large));
    assertThat(await(read(owner, "a/c/large"))).isEqualTo("onetwo");
  }

  @Test
  void soDoesOneThatWasWrittenBeforeVersioningBegan() {
    given("a/d/s", "one");
    ObjectInfo large = await(putManifest(owner, "a/d/large", "d/s"));
    configure("a/d", Versioning::enabled);
    given("a/d/s", "ONE");
    assertThat(await(readVersion(owner, large))).isEqualTo("one");
  }

  @Test
  void aVersionOfADynamicOneJoinsTheSegmentsThatItHadWhenItWasWritten() {
    given("a/c/s/0", "gone");
    await(delete("a/c/s/0"));
    given("a/c/s/1", "draft");
    given("a/c/s/1", "one");
    given("a/c/s/2", "two");
    ObjectInfo large = await(putDynamic("a/c/large", "c/s/"));
    clock.advance(Duration.ofSeconds(1));
    given("a/c/s/1", "ONE");
    await(delete("a/c/s/2"));
    given("a/c/s/3", "more");

    assertThat(await(read(owner, "a/c/large"))).isEqualTo("ONEmore");
    assertThat(await(readVersion(owner, large))).isEqualTo("onetwo");
    await(restore(owner, large));
    assertThat(await(read(owner, "a/c/large"))).isEqualTo("onetwo");
  }

  @Test
  void aDynamicOneThatCameBeforeItsSegmentsIsNotServedAsEmpty() {
    ObjectInfo large = await(putDynamic("a/c/large", "c/s/"));
    clock.advance(Duration.ofSeconds(1));
    given("a/c/s/1", "one");
    assertFails(Conflict.class, () -> readVersion(owner, large));
  }

  @Test
  void segmentsWithNoHistoryAreJoinedAsTheyAreNow() {
    given("a/d/s/1", "one");
    ObjectInfo large = await(putDynamic("a/d/large", "d/s/"));
    clock.advance(Duration.ofSeconds(1));
    given("a/d/s/2", "two");
    assertThat(await(readVersion(owner, large))).isEqualTo("onetwo");
  }

  @Test
  void anOldVersionIsNoWayAroundTheGuardOnASegment() {
    allow("a/c", READ, LIST, WRITE, DELETE);
    given("a/c/s/secret", "secret");
    ObjectInfo fixed = await(putManifest(owner, "a/c/static", "c/s/secret"));
    ObjectInfo dynamic = await(putDynamic("a/c/dynamic", "c/s/"));
    clock.advance(Duration.ofSeconds(1));
    Stream.of("a/c/static", "a/c/dynamic", "a/c/s/secret").forEach(path -> await(delete(path)));
    assertThat(await(readVersion(consumer(), fixed))).isEqualTo("secret");
    assertThat(await(readVersion(consumer(), dynamic))).isEqualTo("secret");

    allow("a/c/s/secret");

    for (Reads.View view : Reads.View.values()) {
      assertFails(Forbidden.class, () -> readVersion(consumer(), fixed, view));
    }
    assertFails(Forbidden.class, () -> readVersion(consumer(), dynamic));
    assertFails(Forbidden.class, () -> restore(consumer(), fixed));
    assertFails(Forbidden.class, () -> restore(consumer(), dynamic));
  }

  @Test
  void aVersionedContainerRefusesSegmentsThatADeleteCouldDestroy() {
    given("a/d/s", "one");
    givenStaticLargeObject("a/d/large", "d/s");

    assertFails(Conflict.class, () -> putManifest(owner, "a/c/large", "d/s"))
        .hasMessageContaining("enable versioning for d");
    assertFails(Conflict.class, () -> putDynamic("a/c/large", "d/s"));
    assertFails(Conflict.class, () -> move(owner, transfer("a/d/large", "a/c/large")));
    assertThat(history("a/c/large")).isEmpty();

    configure("a/d", Versioning::enabled);
    await(putManifest(owner, "a/c/large", "d/s"));
  }

  @Test
  void deletingAVersionedManifestSparesSegmentsThatHaveNoVersions() {
    givenContainer("a/e", Map.of());
    given("a/d/s", "one");
    ObjectInfo large = await(putManifest(owner, "a/e/large", "d/s"));
    configure("a/e", Versioning::enabled);

    await(deletes.deleteWithSegments(permit(owner, DELETE, "a/e/large"), large.name()));

    assertThat(storedPaths()).containsExactly("a/d/s");
    assertThat(await(readVersion(owner, large))).isEqualTo("one");
  }

  private Uni<ObjectInfo> putDynamic(String path, String prefix) {
    Attributes attributes = PLAIN.withManifest(Optional.of(prefix), Optional.empty());
    return put(owner, path, Upload.of(attributes, new byte[0], Precondition.NONE));
  }
}
