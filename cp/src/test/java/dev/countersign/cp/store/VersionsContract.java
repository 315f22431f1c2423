package dev.countersign.cp.store;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.cp.testing.Calls.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.VersionLocked;
import dev.countersign.cp.store.Version.DeleteMarker;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a store that keeps versions promises. Each test has a container of its own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class VersionsContract {
  /** More than any store serves from a cache, which would hide that a file is gone. */
  static final String LARGE = "large".repeat(10_000);

  static final String MARKER = "(marker)";

  final String account = unique();

  Store store;
  VersionStore versions;
  Name container;

  abstract Store open() throws Exception;

  @BeforeAll
  void openStore() throws Exception {
    store = open();
    versions = store.versions();
  }

  @BeforeEach
  void makeContainer() {
    container = new Name(account, unique(), "");
    await(store.putContainer(container, UnaryOperator.identity()));
  }

  /** What is locked stays. */
  @AfterEach
  void emptyContainer() {
    if (await(store.container(container)).isEmpty()) {
      return;
    }
    for (VersionEntry entry : await(versions.list(container, VersionQuery.ofPrefix("", 1000)))) {
      String id = ((VersionEntry.OfVersion) entry).versionId();
      await(
          versions
              .remove(name(entry.name()), id, true)
              .onFailure(VersionLocked.class)
              .recoverWithNull());
    }
    await(store.deleteContainer(container).onFailure(ContainerNotEmpty.class).recoverWithNull());
  }

  @Nested
  class Off {
    @Test
    void eachObjectIsItsNamesNullVersion() {
      put("o", "1");
      ObjectInfo second = put("o", "2");

      assertThat(await(versions.versioning(container))).isEqualTo(Versioning.OFF);
      assertThat(second.versionId()).isEqualTo(Version.NULL_ID);
      assertThat(history("o")).containsExactly("2");
      assertThat(await(store.delete(name("o")))).isEqualTo(Deletion.unmarked(true));
      assertThat(history("o")).isEmpty();
    }

    @Test
    void aMissingContainerHasNoSettingAndNoListing() {
      Name missing = new Name(account, unique(), "");

      assertFails(NoSuchContainer.class, () -> versions.versioning(missing));
      assertFails(NoSuchContainer.class, () -> versions.configure(missing, Versioning::enabled));
      assertFails(
          NoSuchContainer.class, () -> versions.list(missing, VersionQuery.ofPrefix("", 1)));
    }

    @Test
    void whatWasThereBeforeVersioningIsKept() {
      put("o", "before");
      configure(Versioning::enabled);
      put("o", "after");

      assertThat(history("o")).containsExactly("after", "before");
    }
  }

  @Nested
  class Enabled {
    @BeforeEach
    void enable() {
      configure(Versioning::enabled);
    }

    @Test
    void aWriteKeepsTheFormerVersion() {
      ObjectInfo first = put("o", LARGE);
      ObjectInfo second = put("o", "2");

      assertThat(List.of(first.versionId(), second.versionId(), Version.NULL_ID))
          .doesNotHaveDuplicates();
      assertThat(current("o").versionId()).isEqualTo(second.versionId());
      assertThat(history("o")).containsExactly("2", LARGE);
      assertThat(listed()).containsExactly("o");
    }

    @Test
    void aDeleteLeavesAMarkerWhoseRemovalBringsTheObjectBack() {
      ObjectInfo object = put("o", LARGE);
      Deletion deletion = await(store.delete(name("o")));
      String marker = deletion.markerId().orElseThrow();

      assertThat(deletion.found()).isTrue();
      assertThat(await(store.object(name("o")))).isEmpty();
      assertThat(listed()).isEmpty();
      assertThat(history("o")).containsExactly(MARKER, LARGE);
      assertThat(await(versions.latest(name("o"))).map(Version::versionId)).contains(marker);

      assertThat(await(versions.remove(name("o"), marker, false)))
          .containsInstanceOf(DeleteMarker.class);
      assertThat(current("o").versionId()).isEqualTo(object.versionId());
      assertThat(listed()).containsExactly("o");
    }

    @Test
    void aContainerWithoutObjectLockRefusesProtection() {
      String id = put("o", "1").versionId();

      assertFails(
          NoObjectLock.class,
          () ->
              store.put(
                  name("o"), upload("2").withProtection(Protection.NONE.withLegalHold(true))));
      assertFails(NoObjectLock.class, () -> versions.setLegalHold(name("o"), id, true));
      assertThat(history("o")).containsExactly("1");
    }

    @Test
    void aMarkerCountsAsNoObjectAndKeepsItsContainer() {
      ObjectInfo deleted = put("o", "0");
      String marker = await(store.delete(name("o"))).markerId().orElseThrow();
      remove(deleted);
      assertFails(ContainerNotEmpty.class, () -> store.deleteContainer(container));

      Upload ifAbsent = upload("1").withPrecondition(Precondition.ABSENT);
      ObjectInfo object = await(store.put(name("o"), ifAbsent));
      assertFails(AlreadyExists.class, () -> store.put(name("o"), ifAbsent));
      assertThat(history("o")).containsExactly("1", MARKER);

      remove(object);
      await(versions.remove(name("o"), marker, false));
      await(store.deleteContainer(container));
    }

    @Test
    void newAttributesMakeANewVersionThatOutlivesTheOld() {
      ObjectInfo first = put("o", LARGE);
      await(
          store.update(current("o"), attributes(Map.of("x-object-meta-a", "b"), Optional.empty())));

      assertThat(current("o").attributes().headers()).containsKey("x-object-meta-a");
      assertThat(find(first).attributes().headers()).isEmpty();
      remove(first);
      assertThat(history("o")).containsExactly(LARGE);
    }

    @Test
    void aMoveKeepsWhatBothNamesHad() {
      ObjectInfo source = put("from", LARGE);
      put("to", "replaced");
      ObjectInfo moved =
          await(store.move(current("from"), name("to"), source.attributes(), Precondition.NONE));

      assertThat(history("from")).containsExactly(MARKER, LARGE);
      assertThat(history("to")).containsExactly(LARGE, "replaced");

      remove(await(versions.latest(name("from"))).orElseThrow());
      assertThat(listed()).containsExactly("from", "to");
      remove(moved);
      assertThat(history("from")).containsExactly(LARGE);
    }

    @Test
    void aConditionalDeleteLeavesAMarkerOnlyIfItDeletes() {
      ObjectInfo stale = put("o", "1");
      put("o", "2");

      assertThat(await(store.deleteIfUnchanged(stale))).isEqualTo(Deletion.NOTHING);
      assertThat(await(store.deleteIfUnchanged(current("o"))).markerId()).isPresent();
      assertThat(history("o")).containsExactly(MARKER, "2", "1");
    }

    @Test
    void anOldVersionIsRestoredByACopyUnlessItIsGone() {
      ObjectInfo first = put("o", LARGE);
      put("o", "2");
      Upload copy = copyOf(find(first));
      ObjectInfo restored = await(store.put(name("o"), copy));
      remove(first);
      assertThat(history("o")).containsExactly(LARGE, "2");

      remove(restored);
      assertFails(ObjectChanged.class, () -> store.put(name("o"), copy));
      assertThat(history("o")).containsExactly("2");
    }

    @Test
    void aVersionThatIsRemovedCannotBeRead() {
      ObjectInfo first = put("o", LARGE);
      put("o", "2");
      remove(first);

      assertThat(await(versions.find(name("o"), first.versionId()))).isEmpty();
      assertThat(await(versions.remove(name("o"), first.versionId(), false))).isEmpty();
      assertFails(ObjectChanged.class, () -> bytesOf(first).collect().asList());
    }

    @ParameterizedTest
    @ValueSource(
        strings = {"null", "0", "x y", "../o", "\u0000", "ffffffffffffffffffffffffffffffff"})
    void anIdThatWasNeverGivenNamesNothing(String id) {
      put("o", "1");

      assertThat(await(versions.find(name("o"), id))).isEmpty();
      assertThat(await(versions.remove(name("o"), id, true))).isEmpty();
      assertThat(history("o")).containsExactly("1");
    }

    @Test
    void anIdNamesNoVersionOfAnotherName() {
      ObjectInfo other = put("other", "secret");
      put("o", "1");
      put("o", "2");

      assertThat(await(versions.find(name("o"), other.versionId()))).isEmpty();
      assertThat(await(versions.remove(name("o"), other.versionId(), true))).isEmpty();
    }

    @Test
    void aRemovalOfNoncurrentVersionsSparesTheLatest() {
      ObjectInfo first = put("o", "1");
      ObjectInfo second = put("o", "2");

      assertThat(await(versions.removeIfNoncurrent(name("o"), second.versionId()))).isEmpty();
      assertThat(await(versions.removeIfNoncurrent(name("o"), first.versionId()))).isPresent();
      assertThat(history("o")).containsExactly("2");
    }

    @Test
    void aRemovalOfLoneMarkersSparesAllElse() {
      ObjectInfo object = put("o", "1");
      assertThat(await(versions.removeIfLoneMarker(name("o"), object.versionId()))).isEmpty();
      String marker = await(store.delete(name("o"))).markerId().orElseThrow();
      assertThat(await(versions.removeIfLoneMarker(name("o"), marker))).isEmpty();

      remove(object);
      put("o2", "beside it");
      assertThat(await(versions.removeIfLoneMarker(name("o"), marker))).isPresent();
      assertThat(history("o")).isEmpty();
    }

    @Test
    void totalsCountCurrentObjectsAndTheBytesOfEveryVersion() {
      ObjectInfo first = put("o", "1");
      put("o", "22");
      put("gone", "4444");
      await(store.delete(name("gone")));
      assertThat(await(store.totals(container))).isEqualTo(new Totals(1, 7));

      remove(first);
      remove(await(versions.latest(name("gone"))).orElseThrow());
      assertThat(await(store.totals(container))).isEqualTo(new Totals(2, 6));
    }
  }

  @Nested
  class Listings {
    @BeforeEach
    void fill() {
      configure(Versioning::enabled);
      Stream.of("a", "a", "a", "d/1", "d/1", "d/2", "e/1", "z", "é")
          .forEach(name -> put(name, name));
      Stream.of("e/1", "z").forEach(name -> await(store.delete(name(name))));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 100})
    void pagesOfAnyLengthGiveEachVersionOnce(int limit) {
      assertThat(inPages(VersionQuery.ofPrefix("", limit)))
          .containsExactly(
              "a latest",
              "a",
              "a",
              "d/1 latest",
              "d/1",
              "d/2 latest",
              "e/1 marker latest",
              "e/1",
              "z marker latest",
              "z",
              "é latest");
      assertThat(inPages(new VersionQuery("", "/", "", "", limit)))
          .containsExactly("a latest", "a", "a", "d/", "e/", "z marker latest", "z", "é latest");
      assertThat(inPages(new VersionQuery("d/", "/", "", "", limit)))
          .containsExactly("d/1 latest", "d/1", "d/2 latest");
    }

    @Test
    void aNameAloneAsMarkerSkipsAllItsVersions() {
      assertThat(inPages(new VersionQuery("d", "", "d/1", "", 9))).containsExactly("d/2 latest");
    }

    @Test
    void aMarkerOutsideThePrefixShowsNothingOutsideIt() {
      String id = current("a").versionId();

      assertThat(inPages(new VersionQuery("d/2", "", "a", id, 9))).containsExactly("d/2 latest");
      assertThat(inPages(new VersionQuery("a", "", "d/1", current("d/1").versionId(), 9)))
          .isEmpty();
    }

    @Test
    void aListingGoesOnAfterAVersionThatWasRemoved() {
      ObjectInfo last = current("a");
      remove(last);

      assertThat(inPages(new VersionQuery("a", "", "a", last.versionId(), 9)))
          .containsExactly("a latest", "a");
    }
  }

  void configure(UnaryOperator<Versioning> change) {
    await(versions.configure(container, change));
  }

  void lock(Optional<DefaultRetention> rule) {
    configure(setting -> setting.enabled().locked(rule));
  }

  Name name(String object) {
    return container.withObject(object);
  }

  ObjectInfo put(String object, String content) {
    return await(store.put(name(object), upload(content)));
  }

  void remove(Version version) {
    assertThat(await(versions.remove(version.name(), version.versionId(), false))).isPresent();
  }

  ObjectInfo current(String object) {
    return await(store.object(name(object))).orElseThrow();
  }

  /** The content of each of the name's versions, from the newest to the oldest. */
  List<String> history(String object) {
    return await(versions.list(container, VersionQuery.ofPrefix(object, 1000))).stream()
        .filter(entry -> entry.name().equals(object))
        .map(entry -> ((VersionEntry.OfVersion) entry).versionId())
        .map(id -> await(versions.find(name(object), id)).orElseThrow())
        .map(version -> version instanceof ObjectInfo found ? textOf(found) : MARKER)
        .toList();
  }

  static Upload upload(String content) {
    return Upload.of(
        attributes(Map.of(), Optional.empty()), content.getBytes(UTF_8), Precondition.NONE);
  }

  private Upload copyOf(ObjectInfo source) {
    return new Upload(
        source.attributes(),
        bytesOf(source),
        OptionalLong.of(source.size()),
        source.md5(),
        Precondition.NONE,
        Optional.of(source));
  }

  ObjectInfo find(ObjectInfo object) {
    return (ObjectInfo) await(versions.find(object.name(), object.versionId())).orElseThrow();
  }

  private Multi<Buffer> bytesOf(ObjectInfo object) {
    return store.read(object, List.of(ByteRange.all(object.size())));
  }

  String textOf(ObjectInfo object) {
    return text(bytesOf(object));
  }

  private List<String> listed() {
    return await(store.listObjects(container, ListingQuery.ofPrefix("", 99))).stream()
        .map(Entry::name)
        .toList();
  }

  List<String> inPages(VersionQuery first) {
    List<VersionEntry> all = new ArrayList<>();
    List<VersionEntry> page = await(versions.list(container, first));
    all.addAll(page);
    while (page.size() == first.limit() && all.size() < 100) {
      page = await(versions.list(container, first.following(all.get(all.size() - 1))));
      all.addAll(page);
    }
    return all.stream().map(VersionsContract::describe).toList();
  }

  private static String describe(VersionEntry entry) {
    return entry instanceof VersionEntry.OfVersion version
        ? entry.name()
            + (version.isDeleteMarker() ? " marker" : "")
            + (version.latest() ? " latest" : "")
        : entry.name();
  }

  static Attributes attributes(Map<String, String> headers, Optional<Instant> expiresAt) {
    return new Attributes("text/plain", headers, expiresAt, Optional.empty(), Optional.empty());
  }

  private static String unique() {
    return "c" + UUID.randomUUID().toString().substring(0, 8);
  }
}
