package dev.countersign.cp.store;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.cp.testing.Calls.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.Unsupported;
import dev.countersign.cp.store.VersionEntry.OfVersion;
import dev.countersign.cp.store.routed.StoreTestbed;
import dev.countersign.service.problem.Refusal;
import dev.countersign.stack.host.Polling;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where a backend's versioning differs from S3's, the CP makes up for it or refuses. */
@Tag("full")
@ExtendWith(StoreTestbed.Shared.class)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class BackendVersioningIT {
  private static final Attributes PLAIN = typed("text/plain");

  private final Store store;
  private Name container;

  /** Each peer keeps the account that is named after it. */
  BackendVersioningIT(StoreTestbed testbed) {
    Map<String, String> variables = new HashMap<>();
    for (String peer : List.of("MINIO", "SEAWEEDFS", "S3", "SWIFT")) {
      variables.putAll(BackendContract.peerSettings(peer, peer));
    }
    store = testbed.open(variables);
  }

  @AfterEach
  void deleteContainer() {
    for (VersionEntry entry : history(VersionQuery.ofPrefix("", 99))) {
      await(store.versions().remove(name(entry.name()), ((OfVersion) entry).versionId(), true));
    }
    await(store.deleteContainer(container));
  }

  @ParameterizedTest
  @CsvSource({
    "SEAWEEDFS, leaves versions out of its listings",
    "S3, does not keep a replaced object under its version id"
  })
  void aStoreThatBreaksThePromiseIsRefusedAndLeftAsItWas(String peer, String reason) {
    make(peer);
    List<String> probes = probeBuckets();

    assertFails(Unsupported.class, () -> configure(Versioning::enabled))
        .hasMessageContaining(reason);
    assertFails(Unsupported.class, () -> configure(BackendVersioningIT::locked));

    assertThat(await(store.versions().versioning(container))).isEqualTo(Versioning.OFF);
    assertThat(probeBuckets()).isSubsetOf(probes);
  }

  @Test
  void swiftRefusesObjectLockAndStaysUnversioned() {
    make("SWIFT");
    assertFails(Unsupported.class, () -> configure(BackendVersioningIT::locked))
        .hasMessageContaining("no object lock");
    assertThat(await(store.versions().versioning(container))).isEqualTo(Versioning.OFF);
  }

  @Test
  void minioTakesObjectLockOnlyForANewContainer() {
    makeVersioned("MINIO");
    assertFails(Unsupported.class, () -> configure(BackendVersioningIT::locked))
        .hasMessageContaining("only when a container is made");
    deleteContainer();

    make("MINIO");
    await(configure(BackendVersioningIT::locked));
    assertThat(await(store.versions().versioning(container)).objectLock()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"MINIO", "SWIFT"})
  void newMetadataLeavesTheFormerInAVersion(String peer) {
    make(peer);
    await(put("o", "same", typed("text/first")));
    await(configure(Versioning::enabled));

    await(store.update(current("o"), typed("text/second")));
    await(store.update(current("o"), typed("text/third")));
    await(configure(Versioning::suspended));
    // On S3, a write while suspended replaces the null version.
    List<String> before = types();
    await(store.update(current("o"), typed("text/fourth")));

    assertThat(before).containsExactly("text/third", "text/second", "text/first");
    assertThat(types()).startsWith("text/fourth", "text/third", "text/second");
    assertThat(listed().get(0)).extracting("contentType").isEqualTo("text/fourth");
  }

  @ParameterizedTest
  @ValueSource(strings = {"MINIO", "SWIFT"})
  void removingTheLatestVersionOrMarkerBringsBackTheOneBefore(String peer) {
    makeVersioned(peer);
    await(put("o", "same", typed("text/old")));
    ObjectInfo newer = await(put("o", "same", typed("text/new")));
    String marker = await(store.delete(name("o"))).markerId().orElseThrow();

    await(store.versions().remove(name("o"), marker, false));
    assertThat(current("o").versionId()).isEqualTo(newer.versionId());
    await(store.versions().remove(name("o"), newer.versionId(), false));

    assertThat(current("o").attributes().contentType()).isEqualTo("text/old");
    assertThat(listed()).singleElement().extracting("contentType").isEqualTo("text/old");
  }

  @ParameterizedTest
  @ValueSource(strings = {"MINIO", "SWIFT"})
  void pagesOfOneJoinUpAcrossNullVersionsAndMarkers(String peer) {
    make(peer);
    await(put("a", "null", PLAIN));
    await(configure(Versioning::enabled));
    for (String object : List.of("b", "b", "c-1", "c-2", "d/1")) {
      await(put(object, "x", PLAIN));
      await(store.delete(name(object)));
    }

    assertThat(oneByOne("/"))
        .containsExactly("a*", "b*", "b", "b", "b", "c-1*", "c-1", "c-2*", "c-2", "d/");
    assertThat(oneByOne("-")).containsExactly("a*", "b*", "b", "b", "b", "c-", "d/1*", "d/1");
    assertThat(await(store.totals(container))).isEqualTo(new Totals(1, 9));
  }

  @Test
  void aPageThatFollowsARemovedNameSkipsNothing() {
    make("MINIO");
    await(put("a", "x", PLAIN));
    await(put("b", "x", PLAIN));
    await(configure(Versioning::enabled));
    VersionQuery query = VersionQuery.ofPrefix("", 1);
    VersionEntry first = history(query).get(0);

    await(store.versions().remove(name("a"), Version.NULL_ID, false));

    assertThat(history(query.following(first))).extracting(VersionEntry::name).containsExactly("b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"MINIO", "SWIFT"})
  void anExpiryEndsTheObjectButNotItsVersion(String peer) {
    makeVersioned(peer);
    Instant soon = Instant.now().plusSeconds(3).truncatedTo(ChronoUnit.SECONDS);
    Attributes expiring =
        new Attributes(
            "text/plain", Map.of(), Optional.of(soon), Optional.empty(), Optional.empty());
    String id = await(put("o", "kept", expiring)).versionId();
    await(put("replaced", "kept", expiring));
    String newer = await(put("replaced", "newer", PLAIN)).versionId();

    assertThat(Polling.until(Duration.ofMinutes(1), () -> await(store.object(name("o"))).isEmpty()))
        .isTrue();

    assertThat(textOf((ObjectInfo) await(store.versions().find(name("o"), id)).orElseThrow()))
        .isEqualTo("kept");
    await(store.versions().remove(name("replaced"), newer, false));
    assertThat(textOf(current("replaced"))).isEqualTo("kept");
    // This Swift runs no expirer, so its symlink would keep the container from being deleted.
    await(put("o", "", PLAIN));
  }

  @ParameterizedTest
  @ValueSource(strings = {"MINIO", "SWIFT"})
  void aRefusedWriteLeavesNoVersion(String peer) {
    makeVersioned(peer);
    await(put("o", "kept", PLAIN));

    assertFails(
        AlreadyExists.class,
        () -> store.put(name("o"), Upload.of(PLAIN, new byte[1], Precondition.ABSENT)));

    assertThat(history(VersionQuery.ofPrefix("", 9))).hasSize(1);
  }

  @Test
  void aFolderGoesWithItsLastObjectButItsNameStaysTaken() {
    makeVersioned("MINIO");
    for (String object : List.of("folder/o", "object")) {
      await(put(object, "x", PLAIN));
      await(store.delete(name(object)));
    }

    assertThat(listed()).isEmpty();
    assertFails(Refusal.Conflict.class, () -> put("folder", "would hide versions", PLAIN));
    assertFails(Refusal.Conflict.class, () -> put("object/o", "would be hidden", PLAIN));
  }

  @Test
  void aNameThatMinioKeepsNoVersionsOfLosesNoData() {
    make("MINIO");
    await(put("full/", "kept", PLAIN));
    await(configure(Versioning::enabled));

    assertFails(Unsupported.class, () -> put("full/", "", PLAIN));
    assertFails(Unsupported.class, () -> store.update(current("full/"), typed("text/other")));
    assertFails(Unsupported.class, () -> store.delete(name("full/")));
    assertFails(Refusal.Invalid.class, () -> put("new/", "would be at risk", PLAIN));

    assertThat(textOf(current("full/"))).isEqualTo("kept");
    await(put("bare/", "", PLAIN));
    assertThat(await(store.delete(name("bare/"))).found()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"MINIO", "SWIFT"})
  void anIdThatTheStoreDidNotMakeFindsNothing(String peer) {
    makeVersioned(peer);
    await(put("o", "x", PLAIN));
    String ofAnother = await(put("other", "x", PLAIN)).versionId();

    for (String id : List.of("null", "nonsense", "a/b", "1&x=y", "9".repeat(2000), ofAnother)) {
      assertThat(await(store.versions().remove(name("o"), id, false))).as(id).isEmpty();
    }
    assertThat(textOf(current("o"))).isEqualTo("x");
  }

  private void make(String peer) {
    container = new Name(peer, "c" + UUID.randomUUID().toString().substring(0, 8), "");
    await(store.putContainer(container, UnaryOperator.identity()));
  }

  private void makeVersioned(String peer) {
    make(peer);
    await(configure(Versioning::enabled));
  }

  private Uni<Void> configure(UnaryOperator<Versioning> change) {
    return store.versions().configure(container, change);
  }

  private Name name(String object) {
    return container.withObject(object);
  }

  private Uni<ObjectInfo> put(String object, String content, Attributes attributes) {
    return store.put(
        name(object), Upload.of(attributes, content.getBytes(UTF_8), Precondition.NONE));
  }

  private ObjectInfo current(String object) {
    return await(store.object(name(object))).orElseThrow();
  }

  private String textOf(ObjectInfo object) {
    return text(store.read(object, List.of(ByteRange.all(object.size()))));
  }

  private List<Entry> listed() {
    return await(store.listObjects(container, ListingQuery.ofFolder("", "", 99)));
  }

  private List<VersionEntry> history(VersionQuery query) {
    return await(store.versions().list(container, query));
  }

  private List<String> types() {
    return history(VersionQuery.ofPrefix("", 99)).stream()
        .map(entry -> ((OfVersion) entry).object().orElseThrow().contentType())
        .toList();
  }

  /** The names, with a star on each latest version. */
  private List<String> oneByOne(String delimiter) {
    List<String> names = new ArrayList<>();
    VersionQuery query = new VersionQuery("", delimiter, "", "", 1);
    for (List<VersionEntry> page = history(query); !page.isEmpty(); page = history(query)) {
      VersionEntry entry = page.get(0);
      names.add(entry.name() + (entry instanceof OfVersion version && version.latest() ? "*" : ""));
      query = query.following(entry);
    }
    return names;
  }

  private List<String> probeBuckets() {
    ListingQuery query = ListingQuery.ofPrefix(Name.RESERVED_PREFIX + "versions-", 99);
    return await(store.listContainers(container.account(), query)).stream()
        .map(Entry::name)
        .toList();
  }

  private static Versioning locked(Versioning setting) {
    return setting.enabled().locked(Optional.empty());
  }

  private static Attributes typed(String contentType) {
    return new Attributes(
        contentType, Map.of(), Optional.empty(), Optional.empty(), Optional.empty());
  }
}
