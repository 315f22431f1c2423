package dev.countersign.cp.store;

import static dev.countersign.cp.store.Retention.Mode.COMPLIANCE;
import static dev.countersign.cp.store.Retention.Mode.GOVERNANCE;
import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.countersign.cp.store.StoreFailure.NoSuchVersion;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import dev.countersign.cp.store.StoreFailure.VersioningConflict;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.Period;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** What a store adds that can suspend versioning and lock versions, as S3 does. */
abstract class S3VersionsContract extends VersionsContract {
  @Nested
  class Suspended {
    @BeforeEach
    void suspendAfterTwoVersions() {
      put("o", "null");
      configure(Versioning::enabled);
      put("o", "kept");
      configure(Versioning::suspended);
    }

    @Test
    void aWriteReplacesOnlyTheNullVersion() {
      assertThat(put("o", "1").versionId()).isEqualTo(Version.NULL_ID);
      assertThat(history("o")).containsExactly("1", "kept");
      put("o", "2");
      assertThat(history("o")).containsExactly("2", "kept");
    }

    @Test
    void aDeleteReplacesTheNullVersionWithAMarker() {
      assertThat(await(store.delete(name("o"))).markerId()).contains(Version.NULL_ID);
      assertThat(history("o")).containsExactly(MARKER, "kept");

      await(versions.remove(name("o"), Version.NULL_ID, false));
      assertThat(textOf(current("o"))).isEqualTo("kept");
    }

    @Test
    void newAttributesKeepTheNullVersionsBytes() {
      put("o", LARGE);
      await(
          store.update(current("o"), attributes(Map.of("x-object-meta-a", "b"), Optional.empty())));

      assertThat(history("o")).containsExactly(LARGE, "kept");
    }

    @Test
    void theNullVersionKeepsItsPlaceWhenVersioningResumes() {
      put("o", "1");
      configure(Versioning::enabled);
      put("o", "2");

      assertThat(history("o")).containsExactly("2", "1", "kept");
      assertThat(inPages(VersionQuery.ofPrefix("", 1))).containsExactly("o latest", "o", "o");
    }
  }

  @Nested
  class Locks {
    private final Instant tomorrow =
        Instant.now().plus(Duration.ofDays(1)).truncatedTo(ChronoUnit.SECONDS);

    @Test
    void objectLockAndVersioningGoTogether() {
      assertFails(
          VersioningConflict.class,
          () -> versions.configure(container, setting -> setting.locked(Optional.empty())));
      lock(Optional.empty());
      assertFails(
          VersioningConflict.class, () -> versions.configure(container, Versioning::suspended));
    }

    @Test
    void governanceYieldsOnlyToABypass() {
      ObjectInfo object = retained(GOVERNANCE, tomorrow);

      assertFails(VersionLocked.class, () -> versions.remove(name("o"), object.versionId(), false));
      assertFails(
          VersionLocked.class, () -> retain(object, GOVERNANCE, tomorrow.minusSeconds(1), false));
      assertFails(
          VersionLocked.class,
          () -> versions.setRetention(name("o"), object.versionId(), Optional.empty(), false));
      await(retain(object, GOVERNANCE, tomorrow.minusSeconds(1), true));
      assertThat(current("o").protection().retention())
          .contains(new Retention(GOVERNANCE, tomorrow.minusSeconds(1)));
      assertThat(await(versions.remove(name("o"), object.versionId(), true))).isPresent();
    }

    @Test
    void complianceYieldsToNobodyAndCanOnlyBeProlonged() {
      Instant soon = tomorrow.minus(Duration.ofDays(1)).plus(Duration.ofMinutes(2));
      ObjectInfo object = retained(COMPLIANCE, soon);
      await(store.delete(name("o")));

      assertFails(VersionLocked.class, () -> versions.remove(name("o"), object.versionId(), true));
      assertFails(
          VersionLocked.class, () -> versions.removeIfNoncurrent(name("o"), object.versionId()));
      assertFails(
          VersionLocked.class, () -> retain(object, COMPLIANCE, soon.minusSeconds(1), true));
      assertFails(VersionLocked.class, () -> retain(object, GOVERNANCE, tomorrow, true));
      assertFails(
          VersionLocked.class,
          () -> versions.setRetention(name("o"), object.versionId(), Optional.empty(), true));
      await(retain(object, COMPLIANCE, soon.plusSeconds(1), false));
      assertThat(find(object).protection().retention())
          .contains(new Retention(COMPLIANCE, soon.plusSeconds(1)));
    }

    @Test
    void aLegalHoldYieldsToNoBypassUntilItIsLifted() {
      lock(Optional.empty());
      ObjectInfo object = put("o", "1");
      await(versions.setLegalHold(name("o"), object.versionId(), true));
      assertThat(current("o").protection().legalHold()).isTrue();
      put("o", "2");

      assertThat(current("o").protection()).isEqualTo(Protection.NONE);
      assertFails(VersionLocked.class, () -> versions.remove(name("o"), object.versionId(), true));
      await(versions.setLegalHold(name("o"), object.versionId(), false));
      remove(object);
      assertFails(
          NoSuchVersion.class, () -> versions.setLegalHold(name("o"), object.versionId(), true));
    }

    @Test
    void theDefaultRetentionCoversEachNewVersionThatHasNoneOfItsOwn() {
      DefaultRetention rule = new DefaultRetention(GOVERNANCE, Period.ofDays(1));
      lock(Optional.of(rule));
      await(
          store.move(put("from", "1"), name("moved"), upload("").attributes(), Precondition.NONE));
      Protection own =
          new Protection(Optional.of(new Retention(GOVERNANCE, tomorrow.plusSeconds(9000))), false);
      await(store.put(name("own"), upload("1").withProtection(own)));
      put("plain", "1");

      assertThat(await(versions.versioning(container)).defaultRetention()).contains(rule);
      assertThat(current("own").protection()).isEqualTo(own);
      for (String name : List.of("plain", "moved")) {
        assertThat(current(name).protection().retention().orElseThrow().until())
            .isCloseTo(tomorrow, within(10, ChronoUnit.MINUTES));
      }
    }

    private Uni<Void> retain(
        ObjectInfo object, Retention.Mode mode, Instant until, boolean bypass) {
      return versions.setRetention(
          object.name(), object.versionId(), Optional.of(new Retention(mode, until)), bypass);
    }
  }

  ObjectInfo retained(Retention.Mode mode, Instant until) {
    lock(Optional.empty());
    Protection protection = Protection.NONE.withRetention(Optional.of(new Retention(mode, until)));
    return await(store.put(name("o"), upload("1").withProtection(protection)));
  }
}
