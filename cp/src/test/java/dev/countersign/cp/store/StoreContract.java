package dev.countersign.cp.store;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.cp.testing.Calls.joined;
import static dev.countersign.cp.testing.Calls.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * All that the package {@code objects} relies on in a {@link Store}. A subclass opens one store,
 * and states its {@link Limit}s. The account may hold containers of others, which no test touches.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class StoreContract {
  /** What a store cannot do. The manual states each. */
  enum Limit {
    /** The names {@code f} and {@code f/g} cannot both exist. The second is refused. */
    NAMES_FORM_A_TREE,
    /** The account's listing shows no totals. */
    LISTS_NO_TOTALS,
    /** The account's totals, and those in its listing, follow only after a while. */
    ACCOUNT_TOTALS_LAG,
    /** An object that has expired stays in listings until the store's own sweep removes it. */
    LISTS_EXPIRED_OBJECTS,
    /** A listing of children can miss the name that lies just beyond a folder. */
    SKIPS_CHILDREN
  }

  /** More than any store gathers in memory or keeps in a cache before it streams. */
  private static final int STREAMED_BYTES = 200_000;

  private static final Attributes PLAIN = withHeaders(Map.of());
  private static final Attributes NOTED = withHeaders(Map.of("x-object-meta-note", "new"));

  final String account = unique();

  private final List<Name> containers = new ArrayList<>();
  private Store store;
  private Name container;

  /** Each test has a folder of its own, since containers are dear in some stores. */
  private String folder;

  abstract Store open() throws Exception;

  Set<Limit> limits() {
    return Set.of();
  }

  /** Stores these objects so that they have expired when it returns. */
  void putExpired(Store target, List<Name> names) {
    Attributes expired = expiringIn(Duration.ofMinutes(-1));
    names.forEach(
        name -> await(target.put(name, Upload.of(expired, new byte[1], Precondition.NONE))));
  }

  @BeforeAll
  void openStore() throws Exception {
    store = open();
    container = newContainer();
  }

  @BeforeEach
  void chooseFolder() {
    folder = unique() + "/";
  }

  @AfterAll
  void deleteContainers() {
    for (Name made : containers) {
      if (await(store.container(made)).isPresent()) {
        names(made, ListingQuery.ofPrefix("", 1000))
            .forEach(object -> await(store.delete(made.withObject(object))));
        await(store.deleteContainer(made));
      }
    }
  }

  @Test
  void aStoreThatAnswersPassesItsCheck() {
    assertThat(await(store.check().replaceWith(true))).isTrue();
  }

  @Nested
  class AccountsAndContainers {
    @Test
    void aContainerIsNewOnceAndGoneAfterItsDelete() {
      Name fresh = unusedContainer(unique());
      assertThat(await(store.putContainer(fresh, UnaryOperator.identity()))).isTrue();
      assertThat(await(store.putContainer(fresh, UnaryOperator.identity()))).isFalse();
      assertThat(await(store.listObjects(fresh, ListingQuery.ofPrefix("", 9)))).isEmpty();
      assertThat(await(store.totals(fresh))).isEqualTo(new Totals(0, 0));
      await(store.deleteContainer(fresh));
      assertThat(await(store.container(fresh))).isEmpty();
    }

    @Test
    void aMissingContainerIsNotMadeByAnyOtherCall() {
      Name missing = unusedContainer(unique());
      Name object = missing.withObject("o");
      ObjectInfo source = put("source", "kept");
      assertFails(NoSuchContainer.class, () -> store.totals(missing));
      assertFails(NoSuchContainer.class, () -> store.updateContainer(missing, old -> old));
      assertFails(NoSuchContainer.class, () -> store.deleteContainer(missing));
      assertFails(
          NoSuchContainer.class, () -> store.listObjects(missing, ListingQuery.ofPrefix("", 9)));
      assertFails(NoSuchContainer.class, () -> store.put(object, upload("x")));
      // A store that copies by itself may not tell which end is missing. Callers then look again.
      assertFails(Failure.class, () -> store.move(source, object, PLAIN, Precondition.NONE))
          .isInstanceOfAny(NoSuchContainer.class, ObjectChanged.class);
      assertThat(await(store.object(object))).isEmpty();
      assertThat(await(store.delete(object)).found()).isFalse();
      assertThat(await(store.container(missing))).isEmpty();
      assertThat(textOf("source")).isEqualTo("kept");
    }

    @Test
    void aContainerWithAnObjectIsNotDeleted() {
      put("deep/down", "kept");
      assertFails(ContainerNotEmpty.class, () -> store.deleteContainer(container));
      assertThat(textOf("deep/down")).isEqualTo("kept");
    }

    @Test
    void aContainersMetadataIsWhatTheFunctionMakesOfIt() {
      Name fresh = unusedContainer(unique());
      await(store.putContainer(fresh, old -> Map.of("a", "1", "b", "é")));
      await(store.putContainer(fresh, old -> Map.of("a", "2", "c", old.get("b"))));
      assertThat(metadataOf(fresh)).isEqualTo(Map.of("a", "2", "c", "é"));
      await(store.updateContainer(fresh, old -> Map.of("d", old.get("a"))));
      assertThat(metadataOf(fresh)).isEqualTo(Map.of("d", "2"));

      await(store.deleteContainer(fresh));
      await(store.putContainer(fresh, UnaryOperator.identity()));
      assertThat(metadataOf(fresh)).as("of a new container of that name").isEmpty();
    }

    @Test
    void anAccountsMetadataIsWhatTheFunctionMakesOfIt() {
      String key = unique();
      Map<String, String> before = await(store.accountMetadata(account));
      await(store.updateAccount(account, old -> with(old, key, "é")));
      assertThat(await(store.accountMetadata(account)))
          .containsAllEntriesOf(before)
          .containsEntry(key, "é");
      await(store.updateAccount(account, old -> with(old, key, "")));
      assertThat(await(store.accountMetadata(account))).doesNotContainKey(key);
    }

    @Test
    void aFunctionThatFailsChangesNoMetadata() {
      RuntimeException refusal = new Invalid("too much metadata");
      UnaryOperator<Map<String, String>> refusing =
          old -> {
            throw refusal;
          };
      await(store.updateContainer(container, old -> Map.of("a", "1")));
      for (Uni<?> call :
          List.of(
              store.putContainer(container, refusing),
              store.updateContainer(container, refusing),
              store.updateAccount(account, refusing))) {
        assertThatThrownBy(() -> await(call)).isSameAs(refusal);
      }
      assertThat(metadataOf(container)).isEqualTo(Map.of("a", "1"));
    }

    @Test
    void containersAreListedAsObjectsAre() {
      String start = unique();
      Stream.of("-b-2", "-a", "-b-1", "-c")
          .forEach(end -> await(store.putContainer(unusedContainer(start + end), old -> old)));
      String prefix = start + "-";
      assertThat(containerNames(prefix, "", "", 9, false)).containsExactly("a", "b-1", "b-2", "c");
      assertThat(containerNames(prefix, "", prefix + "a", 2, false)).containsExactly("b-1", "b-2");
      assertThat(containerNames(prefix, "-", "", 9, false)).containsExactly("a", "b-", "c");
      assertThat(containerNames(prefix, "", "", 2, true)).containsExactly("c", "b-2");
      assertThat(containerNames(prefix, "", "", 0, false)).isEmpty();
    }

    @Test
    void totalsFollowEachChange() {
      Name counted = newContainer();
      await(store.put(counted.withObject("a"), upload("123")));
      await(store.put(counted.withObject("f/b"), upload("1234")));
      await(store.put(counted.withObject("a"), upload("12345")));
      assertThat(await(store.totals(counted))).isEqualTo(new Totals(2, 9));

      ObjectInfo leaving = await(store.object(counted.withObject("a"))).orElseThrow();
      await(store.move(leaving, name("arrived"), PLAIN, Precondition.NONE));
      assertThat(await(store.totals(counted))).isEqualTo(new Totals(1, 4));
      if (!limits().contains(Limit.ACCOUNT_TOTALS_LAG)) {
        ListingQuery itself = ListingQuery.ofPrefix(counted.container(), 1);
        assertThat(
                ((Entry.OfContainer) await(store.listContainers(account, itself)).get(0)).totals())
            .isEqualTo(
                limits().contains(Limit.LISTS_NO_TOTALS) ? new Totals(0, 0) : new Totals(1, 4));
      }

      await(store.delete(counted.withObject("f/b")));
      assertThat(await(store.totals(counted))).isEqualTo(new Totals(0, 0));
    }

    /** Others may be writing to a peer's account, so these are lower bounds. */
    @Test
    void anAccountCountsWhatItsContainersHold() {
      put("counted", "12345");
      Totals own = await(store.totals(container));
      AccountInfo info = await(store.account(account));
      assertThat(info.containers()).isPositive();
      if (!limits().contains(Limit.ACCOUNT_TOTALS_LAG)) {
        assertThat(info.totals().objects()).isGreaterThanOrEqualTo(own.objects());
        assertThat(info.totals().bytes()).isGreaterThanOrEqualTo(own.bytes());
      }
    }

    private Map<String, String> metadataOf(Name name) {
      return await(store.container(name)).orElseThrow().metadata();
    }

    private List<String> containerNames(
        String prefix, String delimiter, String after, int limit, boolean reverse) {
      ListingQuery query = new ListingQuery(prefix, delimiter, after, "", limit, reverse, false);
      return await(store.listContainers(account, query)).stream()
          .map(entry -> entry.name().substring(prefix.length()))
          .toList();
    }
  }

  @Nested
  class Writing {
    @ParameterizedTest
    @CsvSource({"0,true", "0,false", "5,true", "5,false", "200000,true", "200000,false"})
    void anObjectComesBackAsItWasWritten(int size, boolean lengthIsKnown) {
      String content = content(size);
      OptionalLong length = lengthIsKnown ? OptionalLong.of(size) : OptionalLong.empty();
      AtomicInteger subscriptions = new AtomicInteger();
      Multi<Buffer> body = chunks(content).onSubscription().invoke(subscriptions::incrementAndGet);
      ObjectInfo written =
          await(
              store.put(
                  name("o"), new Upload(NOTED, body, length, Optional.empty(), Precondition.NONE)));

      assertThat(subscriptions).hasValue(1);
      for (ObjectInfo object : List.of(written, find("o"))) {
        assertThat(object.name()).isEqualTo(name("o"));
        assertThat(object.size()).isEqualTo(size);
        assertThat(object.etag()).isEqualTo(md5(content));
        assertThat(object.attributes()).isEqualTo(NOTED);
        assertThat(textOf(object)).isEqualTo(content);
      }
    }

    @Test
    void everyAttributeIsKept() {
      Attributes attributes =
          new Attributes(
              "text/x-odd; charset=utf-8",
              Map.of(
                  "x-object-meta-colour", "grün",
                  "content-disposition", "attachment; filename=\"a b\"",
                  "content-language", "de",
                  "cache-control", "no-store"),
              expiringIn(Duration.ofHours(1)).expiresAt(),
              Optional.of(container.container() + "/segments%20"),
              Optional.empty());
      await(
          store.put(
              name("o"), Upload.of(attributes, "its own".getBytes(UTF_8), Precondition.NONE)));
      assertThat(find("o").attributes()).isEqualTo(attributes);
      assertThat(textOf("o")).as("a store joins no segments").isEqualTo("its own");
    }

    @Test
    void aStaticManifestIsKeptWithWhatItsSegmentsAddUpTo() {
      ObjectInfo segment = put("segment", "12345");
      Attributes.Whole whole = new Attributes.Whole(5, md5(segment.etag()));
      String manifest =
          "[{\"name\":\"%s\",\"bytes\":5,\"hash\":\"%s\"}]"
              .formatted(segment.name().inAccount(), segment.etag());
      Attributes attributes = NOTED.withManifest(Optional.empty(), Optional.of(whole));
      await(
          store.put(
              name("large"), Upload.of(attributes, manifest.getBytes(UTF_8), Precondition.NONE)));

      assertThat(find("large").attributes()).isEqualTo(attributes);
      assertThat(Json.parse(textOf("large")).findValuesAsText("name"))
          .containsExactly(segment.name().inAccount());
      assertThat(listed("large").whole()).contains(whole);
      assertThat(listed("large").readSize()).isEqualTo(5);

      await(store.update(find("large"), PLAIN.withManifest(Optional.empty(), Optional.of(whole))));
      assertThat(find("large").attributes().whole()).contains(whole);
      assertThat(await(store.delete(name("large"))).found()).isTrue();
      assertThat(textOf("segment")).isEqualTo("12345");
    }

    @Test
    void anOverwriteKeepsNothingOfTheFormerObject() {
      await(store.put(name("o"), Upload.of(NOTED, new byte[9], Precondition.NONE)));
      put("o", "new");
      assertThat(find("o").attributes()).isEqualTo(PLAIN);
      assertThat(textOf("o")).isEqualTo("new");
    }

    @ParameterizedTest
    @ValueSource(ints = {5, STREAMED_BYTES})
    void aBodyMustHaveTheChecksumThatCameWithIt(int size) {
      String content = content(size);
      put("o", "former");
      assertFails(
          ChecksumMismatch.class, () -> store.put(name("o"), checked(content, md5("other"))));
      assertThat(textOf("o")).isEqualTo("former");
      await(store.put(name("o"), checked(content, md5(content).toUpperCase(Locale.ROOT))));
      assertThat(textOf("o")).isEqualTo(content);
    }

    /** Quotas and the S3 door's checksums refuse an upload by failing its body, even at its end. */
    @ParameterizedTest
    @CsvSource({"5,5", "5,", "100000,200000", "200000,200000", "200000,"})
    void aBodyThatFailsStoresNothingAndItsFailureIsPassedOn(int sent, Long announced) {
      RuntimeException failure = new Invalid("the body is refused");
      Upload failing =
          new Upload(
              NOTED,
              chunks(content(sent)).onCompletion().failWith(failure),
              announced == null ? OptionalLong.empty() : OptionalLong.of(announced),
              Optional.empty(),
              Precondition.NONE);
      put("old", "former");
      assertThatThrownBy(() -> await(store.put(name("old"), failing))).isSameAs(failure);
      assertThatThrownBy(() -> await(store.put(name("new"), failing))).isSameAs(failure);
      assertThat(textOf("old")).isEqualTo("former");
      assertThat(find("old").attributes()).isEqualTo(PLAIN);
      assertThat(namesInFolder()).containsExactly("old");
    }

    @Test
    void readersSeeTheFormerObjectUntilTheBodyHasEnded() {
      put("o", "former");
      List<String> seen = new CopyOnWriteArrayList<>();
      Uni<?> look =
          store
              .object(name("o"))
              .chain(found -> read(found.orElseThrow()))
              .invoke(bytes -> seen.add(bytes.toString()));
      await(store.put(name("o"), beforeItsEnd(upload(content(STREAMED_BYTES)), look)));
      assertThat(seen).containsExactly("former");
    }

    @Test
    void aConditionalWriteNeedsAFreeName() {
      await(store.put(name("o"), ifAbsent("first")));
      assertKeepsItsCondition("o", "first", store.put(name("o"), ifAbsent("second")));
    }

    @Test
    void aConditionalWriteLosesToOneThatOvertakesIt() {
      Upload slow = beforeItsEnd(ifAbsent("slow"), store.put(name("o"), upload("quick")));
      assertKeepsItsCondition("o", "quick", store.put(name("o"), slow));
    }

    @Test
    void anUpdateReplacesTheAttributesAndLeavesTheBytes() {
      await(
          store.put(
              name("o"),
              Upload.of(allDifferentFromNoted(), "same".getBytes(UTF_8), Precondition.NONE)));
      await(store.update(find("o"), NOTED));
      assertThat(find("o").attributes()).isEqualTo(NOTED);
      assertThat(find("o").etag()).isEqualTo(md5("same"));
      assertThat(textOf("o")).isEqualTo("same");
      assertThat(listed("o").contentType()).isEqualTo(NOTED.contentType());
      await(store.update(find("o"), PLAIN));
      assertThat(find("o").attributes()).isEqualTo(PLAIN);
    }

    @Test
    void aDeleteSaysWhetherThereWasAnObject() {
      put("f/o", "x");
      assertThat(await(store.delete(name("f"))).found()).as("a folder").isFalse();
      assertThat(await(store.delete(name("f/o"))).found()).isTrue();
      assertThat(await(store.delete(name("f/o"))).found()).isFalse();
      assertThat(await(store.object(name("f/o")))).isEmpty();
      assertThat(await(store.listObjects(container, ListingQuery.ofFolder(folder, "", 9))))
          .as("a folder goes with its last object")
          .isEmpty();
    }

    @Test
    void aFolderIsAnObjectOnlyIfItIsMarked() {
      put("f/o", "x");
      assertThat(await(store.object(name("f")))).isEmpty();
      assertThat(await(store.object(name("f/")))).isEmpty();
      await(store.put(name("f/"), folderMark()));
      assertKeepsItsCondition("f/", "", store.put(name("f/"), folderMark()));
      await(store.delete(name("f/o")));
      assertThat(find("f/").attributes().contentType()).isEqualTo("application/directory");
      assertThat(namesInFolder()).containsExactly("f/");
    }

    @ParameterizedTest
    @CsvSource({"f,f/g", "f/g,f"})
    void anObjectNeverHidesAFolderOfItsName(String first, String second) {
      put(first, "first");
      if (limits().contains(Limit.NAMES_FORM_A_TREE)) {
        assertFails(Conflict.class, () -> store.put(name(second), upload("second")));
        assertThat(namesInFolder()).containsExactly(first);
      } else {
        put(second, "second");
        assertThat(namesInFolder()).containsExactly("f", "f/g");
      }
      assertThat(textOf(first)).isEqualTo("first");
    }

    @Test
    void anExpiredObjectIsGoneAndItsNameIsFree() {
      Name lapsed = newContainer();
      Name deleted = lapsed.withObject("deleted");
      Name rewritten = lapsed.withObject("rewritten");
      putExpired(store, List.of(deleted, rewritten));
      assertThat(await(store.object(deleted))).isEmpty();
      if (!limits().contains(Limit.LISTS_EXPIRED_OBJECTS)) {
        assertThat(names(lapsed, ListingQuery.ofPrefix("", 9))).isEmpty();
      }
      assertThat(await(store.delete(deleted)).found()).isFalse();
      assertThat(textOf(await(store.put(rewritten, ifAbsent("new"))))).isEqualTo("new");
      if (!limits().contains(Limit.LISTS_EXPIRED_OBJECTS)) {
        putExpired(store, List.of(rewritten));
        await(store.deleteContainer(lapsed));
      }
    }
  }

  @Nested
  class Conditions {
    @ParameterizedTest
    @ValueSource(ints = {0, 5, STREAMED_BYTES})
    void anEtagMustStillMatchWhenTheBodyHasEnded(int size) {
      put("o", "first");
      Upload slow = upload(content(size)).withPrecondition(matching("first"));
      Uni<?> quicker = Uni.createFrom().deferred(() -> store.put(name("o"), upload("second")));

      assertFails(
          PreconditionFailed.class, () -> store.put(name("o"), beforeItsEnd(slow, quicker)));
      assertThat(textOf("o")).isEqualTo("second");
      await(store.put(name("o"), slow.withPrecondition(matching("second"))));
      assertThat(textOf("o")).isEqualTo(content(size));
    }

    @Test
    void aMoveNeedsTheEtagOfItsDestination() {
      put("from", "new");
      assertFails(
          NoSuchObject.class, () -> store.move(find("from"), name("to"), PLAIN, matching("old")));
      put("to", "old");
      assertFails(
          PreconditionFailed.class,
          () -> store.move(find("from"), name("to"), PLAIN, matching("other")));
      assertThat(textOf("to")).isEqualTo("old");
      await(store.move(find("from"), name("to"), PLAIN, matching("old")));
      assertThat(textOf("to")).isEqualTo("new");
    }

    @Test
    void theSameBytesWrittenAgainCountAsAChange() {
      put("o", "same");
      ObjectInfo first = find("o");
      put("o", "same");
      assertThat(await(store.deleteIfUnchanged(first)).found()).isFalse();
      assertThat(await(store.deleteIfUnchanged(find("o"))).found()).isTrue();
    }

    private Precondition matching(String content) {
      return Precondition.ofEtags(Set.of(md5(content)), Set.of());
    }
  }

  @Nested
  class Tags {
    private final Map<String, String> first = Map.of("k", "1", "é", "");
    private final Map<String, String> second = Map.of("k", "2");

    @Test
    void theyChangeInPlaceAndOutliveOtherChanges() {
      await(store.put(name("o"), Upload.of(PLAIN.withTags(first), new byte[1], Precondition.NONE)));
      ObjectInfo written = find("o");
      assertThat(written.attributes().tags()).isEqualTo(first);

      await(store.tag(written, second));
      assertThat(find("o")).isEqualTo(written.withAttributes(PLAIN.withTags(second)));
      assertThat(await(store.deleteIfUnchanged(written)).found()).isFalse();

      await(store.update(find("o"), NOTED.withTags(second)));
      await(store.move(find("o"), name("moved"), find("o").attributes(), Precondition.NONE));
      assertThat(find("moved").attributes()).isEqualTo(NOTED.withTags(second));
    }

    @Test
    void theyDoNotPassToTheNextObjectOfTheName() {
      put("o", "same");
      ObjectInfo former = find("o");
      await(store.tag(former, first));
      put("o", "same");
      assertThat(find("o").attributes().tags()).isEmpty();

      put("o", "other");
      assertFails(ObjectChanged.class, () -> store.tag(former, first));
      assertThat(find("o").attributes().tags()).isEmpty();
    }
  }

  @Nested
  class Reading {
    @ParameterizedTest
    @ValueSource(ints = {100, STREAMED_BYTES})
    void rangesComeInTheOrderAskedAndNoBufferSpansTwo(int size) {
      String content = content(size);
      List<ByteRange> ranges =
          List.of(
              new ByteRange(size - 3, 3),
              new ByteRange(0, 1),
              new ByteRange(1, size - 2),
              new ByteRange(5, 7));
      List<Buffer> buffers = await(store.read(put("o", content), ranges).collect().asList());
      int next = 0;
      for (ByteRange range : ranges) {
        Buffer part = Buffer.buffer();
        while (part.length() < range.length()) {
          part.appendBuffer(buffers.get(next++));
        }
        assertThat(part.toString())
            .isEqualTo(content.substring((int) range.offset(), (int) range.end()));
      }
      assertThat(buffers).hasSize(next);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, STREAMED_BYTES})
    void aVersionThatIsGoneFailsBeforeItsFirstByte(int size) {
      ObjectInfo replaced = put("replaced", content(size));
      ObjectInfo deleted = put("deleted", content(size));
      put("replaced", "x".repeat(size));
      await(store.delete(deleted.name()));
      for (ObjectInfo gone : List.of(replaced, deleted)) {
        for (ByteRange range : List.of(ByteRange.all(size), new ByteRange(1, 2))) {
          assertFails(ObjectChanged.class, () -> store.read(gone, List.of(range)).toUni());
        }
      }
    }

    @Test
    void aReaderWhoHasBegunGetsNoByteOfALaterVersion() {
      ObjectInfo first = put("o", "a".repeat(STREAMED_BYTES));
      Uni<?> overwrite =
          store.put(name("o"), upload("b".repeat(STREAMED_BYTES))).memoize().indefinitely();
      List<ByteRange> ranges = List.of(new ByteRange(0, 9), new ByteRange(STREAMED_BYTES - 9, 9));
      Multi<Buffer> overtaken = store.read(first, ranges).call(() -> overwrite);
      assertThat(text(overtaken.onFailure(ObjectChanged.class).recoverWithCompletion()))
          .matches("a{9}|a{18}");
    }
  }

  /** Calls that name a version, and so must not touch what has been written since. */
  @Nested
  class Versions {
    @Test
    void anUpdateOfAVersionThatIsGoneChangesNothing() {
      ObjectInfo stale = put("o", "old");
      put("o", "new");
      assertFails(ObjectChanged.class, () -> store.update(stale, NOTED));
      assertThat(find("o").attributes()).isEqualTo(PLAIN);
      assertThat(textOf("o")).isEqualTo("new");

      await(store.delete(name("o")));
      assertFails(ObjectChanged.class, () -> store.update(stale, NOTED));
      assertThat(namesInFolder()).isEmpty();
    }

    @Test
    void aConditionalDeleteSparesAnObjectThatWasWrittenOrUpdated() {
      put("o", "old");
      ObjectInfo beforeWrite = find("o");
      put("o", "new");
      assertThat(await(store.deleteIfUnchanged(beforeWrite)).found()).isFalse();

      ObjectInfo beforeUpdate = find("o");
      await(store.update(beforeUpdate, NOTED));
      assertThat(await(store.deleteIfUnchanged(beforeUpdate)).found()).isFalse();

      ObjectInfo current = find("o");
      assertThat(await(store.deleteIfUnchanged(current)).found()).isTrue();
      assertThat(await(store.deleteIfUnchanged(current)).found()).isFalse();
      assertThat(namesInFolder()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCopyHasItsSourcesBytesAndItsOwnAttributes(boolean onlyIfAbsent) {
      Attributes former = allDifferentFromNoted();
      await(
          store.put(name("source"), Upload.of(former, "bytes".getBytes(UTF_8), Precondition.NONE)));
      ObjectInfo copy = await(store.put(name("copy"), copyOf(find("source"), onlyIfAbsent)));
      assertThat(copy.etag()).isEqualTo(md5("bytes"));
      assertThat(copy.size()).isEqualTo(5);
      assertThat(find("copy").attributes()).isEqualTo(NOTED);
      assertThat(textOf("copy")).isEqualTo("bytes");
      assertThat(find("source").attributes()).isEqualTo(former);
    }

    @Test
    void aVersionThatIsGoneIsNeitherCopiedNorMoved() {
      ObjectInfo stale = put("o", "old");
      put("o", "new");
      assertFails(ObjectChanged.class, () -> store.put(name("copy"), copyOf(stale, false)));
      assertFails(
          ObjectChanged.class, () -> store.move(stale, name("moved"), PLAIN, Precondition.NONE));
      assertThat(namesInFolder()).containsExactly("o");
      assertThat(textOf("o")).isEqualTo("new");
    }

    @Test
    void aMoveReplacesItsDestinationUnlessItIsConditional() {
      put("to", "former");
      assertKeepsItsCondition(
          "to", "former", store.move(put("from", "x"), name("to"), NOTED, Precondition.ABSENT));

      put("from", "moving");
      ObjectInfo moved = await(store.move(find("from"), name("to"), NOTED, Precondition.NONE));
      assertThat(moved.name()).isEqualTo(name("to"));
      assertThat(moved.etag()).isEqualTo(md5("moving"));
      assertThat(find("to").attributes()).isEqualTo(NOTED);
      assertThat(textOf("to")).isEqualTo("moving");
      assertThat(namesInFolder()).containsExactly("to");
    }

    @Test
    void aMoveOntoItsOwnNameKeepsTheObject() {
      put("o", "kept");
      await(store.move(find("o"), name("o"), NOTED, Precondition.NONE));
      assertThat(find("o").attributes()).isEqualTo(NOTED);
      assertThat(textOf("o")).isEqualTo("kept");
    }

    /** A store may refuse such a move, or copy the version and leave the source. */
    @Test
    void aMoveNeverLosesALaterUpdateOfItsSource() {
      put("from", "kept");
      ObjectInfo stale = find("from");
      await(store.update(stale, NOTED));
      await(
          store
              .move(stale, name("to"), PLAIN, Precondition.NONE)
              .onFailure(ObjectChanged.class)
              .recoverWithNull());
      assertThat(find("from").attributes()).isEqualTo(NOTED);
    }

    private Upload copyOf(ObjectInfo source, boolean onlyIfAbsent) {
      return new Upload(
          NOTED,
          store.read(source, List.of(ByteRange.all(source.size()))),
          OptionalLong.of(source.size()),
          source.md5(),
          Precondition.absentIf(onlyIfAbsent),
          Optional.of(source));
    }
  }

  @Nested
  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  class Listing {
    /** In a tree of folders, {@code a/} would come before {@code a-1}. By its bytes it is after. */
    private static final String ALL = "a-1 a.txt a/ a/1 a/b-2 a/b/ a/b/3 a/c/4 a0 b/d/5 z";

    private Name filled;

    @BeforeAll
    void fill() {
      filled = newContainer();
      for (String object : words(ALL)) {
        await(
            store.put(
                filled.withObject(object), object.endsWith("/") ? folderMark() : upload("x")));
      }
    }

    /** A subdir is shown in brackets. */
    @ParameterizedTest
    @CsvSource(
        delimiter = '|',
        textBlock =
            """
            # prefix | delimiter | after | before | entries
                 |    |       |       | a-1 a.txt a/ a/1 a/b-2 a/b/ a/b/3 a/c/4 a0 b/d/5 z
            a/b  |    |       |       | a/b-2 a/b/ a/b/3
            a/b/ |    |       |       | a/b/ a/b/3
            z    |    |       |       | z
            none |    |       |       |
            no/  | /  |       |       |
            z/   | /  |       |       |
                 |    | a/b/  | a0    | a/b/3 a/c/4
                 |    | a/a   | a/c   | a/b-2 a/b/ a/b/3
                 |    | z     |       |
                 |    | b     | a     |
            a/   |    | a     | b     | a/ a/1 a/b-2 a/b/ a/b/3 a/c/4
            a/   |    | a0    |       |
            b/   |    |       | a     |
                 | /  |       |       | a-1 a.txt [a/] a0 [b/] z
            a    | /  |       |       | a-1 a.txt [a/] a0
            a/   | /  |       |       | a/ a/1 a/b-2 [a/b/] [a/c/]
            a/b  | /  |       |       | a/b-2 [a/b/]
                 | /  | a.txt | z     | [a/] a0 [b/]
                 | /  | a/1   |       | [a/] a0 [b/] z
                 | /  | a/c/4 |       | a0 [b/] z
                 | /  |       | b/    | a-1 a.txt [a/] a0
            a    | -  |       |       | [a-] a.txt a/ a/1 [a/b-] a/b/ a/b/3 a/c/4 a0
            a/   | b/ |       |       | a/ a/1 a/b-2 [a/b/] a/c/4
            """)
    void aListingIsTheSameForwardsAndBackwards(
        String prefix, String delimiter, String after, String before, String entries) {
      for (boolean reverse : List.of(false, true)) {
        ListingQuery query =
            new ListingQuery(
                orEmpty(prefix),
                orEmpty(delimiter),
                orEmpty(after),
                orEmpty(before),
                99,
                reverse,
                false);
        assertThat(shown(query)).as("%s", query).isEqualTo(ordered(entries, reverse));
      }
    }

    @ParameterizedTest
    @CsvSource({"'', a-1 a.txt a/ a0 z", "a/, a/1 a/b-2 a/b/", "b/, ''"})
    void childrenAreObjectsAndMarkedFolders(String path, String entries) {
      for (boolean reverse : List.of(false, true)) {
        List<String> shown = shown(new ListingQuery(path, "/", "", "", 99, reverse, true));
        List<String> expected = ordered(entries, reverse);
        if (limits().contains(Limit.SKIPS_CHILDREN)) {
          expected.removeAll(reverse ? List.of("a/", "a/b/") : List.of("a0"));
        }
        assertThat(shown).isEqualTo(expected);
      }
    }

    @ParameterizedTest
    @CsvSource({"'',false", "'',true", "/,false", "/,true"})
    void pagesAddUpToTheWholeListing(String delimiter, boolean reverse) {
      List<Entry> paged = new ArrayList<>();
      List<Entry> page;
      do {
        String last = paged.isEmpty() ? "" : paged.get(paged.size() - 1).name();
        page =
            list(
                new ListingQuery(
                    "", delimiter, reverse ? "" : last, reverse ? last : "", 3, reverse, false));
        assertThat(page).hasSizeLessThanOrEqualTo(3);
        assertThat(paged).noneMatch(page::contains);
        paged.addAll(page);
      } while (page.size() == 3);
      assertThat(paged)
          .isEqualTo(list(new ListingQuery("", delimiter, "", "", 99, reverse, false)));
    }

    @Test
    void aLimitOfZeroListsNothing() {
      assertThat(list(ListingQuery.ofPrefix("", 0))).isEmpty();
    }

    @Test
    void anEntryDescribesItsObject() {
      put("o", "12345");
      assertThat(listed("o"))
          .usingRecursiveComparison()
          .ignoringFields("modified")
          .isEqualTo(
              new Entry.OfObject(
                  folder + "o", 5, md5("12345"), "text/plain", Instant.EPOCH, Optional.empty()));
      assertThat(listed("o").modified())
          .isCloseTo(find("o").modified(), within(1, ChronoUnit.SECONDS));
    }

    /** The last two are in the other order in UTF-16, and so in Java. */
    @Test
    void namesComeBackAsTheyWereInTheOrderOfTheirUtf8Bytes() {
      List<String> names =
          List.of(
              "100%",
              "<&>", "Z", "a b", "a%20b", "a+b", "a?b#c", "z", "é", "\uE000", "\uD800\uDC00");
      names.forEach(object -> put(object, "of " + object));
      assertThat(namesInFolder()).isEqualTo(names);
      names.forEach(object -> assertThat(textOf(object)).isEqualTo("of " + object));
    }

    private List<Entry> list(ListingQuery query) {
      return await(store.listObjects(filled, query));
    }

    private List<String> shown(ListingQuery query) {
      return list(query).stream()
          .map(entry -> entry instanceof Entry.Subdir ? "[" + entry.name() + "]" : entry.name())
          .toList();
    }

    private static List<String> ordered(String entries, boolean reverse) {
      List<String> ordered = new ArrayList<>(words(orEmpty(entries)));
      if (reverse) {
        Collections.reverse(ordered);
      }
      return ordered;
    }

    private static List<String> words(String text) {
      return text.isEmpty() ? List.of() : List.of(text.split(" "));
    }

    private static String orEmpty(String cell) {
      return cell == null ? "" : cell;
    }
  }

  static Attributes expiringIn(Duration time) {
    Instant expiry = Instant.now().plus(time).truncatedTo(ChronoUnit.SECONDS);
    return new Attributes(
        "text/plain", Map.of(), Optional.of(expiry), Optional.empty(), Optional.empty());
  }

  /** The write is conditional, and finds the object there with this content. */
  private void assertKeepsItsCondition(String object, String content, Uni<ObjectInfo> write) {
    assertFails(AlreadyExists.class, () -> write);
    assertThat(textOf(object)).isEqualTo(content);
  }

  private Name newContainer() {
    Name name = unusedContainer(unique());
    await(store.putContainer(name, UnaryOperator.identity()));
    return name;
  }

  /** If a test makes it, it is deleted at the end. */
  private Name unusedContainer(String name) {
    Name unused = new Name(account, name, "");
    containers.add(unused);
    return unused;
  }

  private Name name(String object) {
    return container.withObject(folder + object);
  }

  private ObjectInfo put(String object, String content) {
    return await(store.put(name(object), upload(content)));
  }

  private ObjectInfo find(String object) {
    return await(store.object(name(object))).orElseThrow();
  }

  private Uni<Buffer> read(ObjectInfo object) {
    return joined(store.read(object, List.of(ByteRange.all(object.size()))));
  }

  private String textOf(ObjectInfo object) {
    return await(read(object)).toString();
  }

  private String textOf(String object) {
    return textOf(find(object));
  }

  private Entry.OfObject listed(String object) {
    return (Entry.OfObject)
        await(store.listObjects(container, ListingQuery.ofPrefix(folder + object, 1))).get(0);
  }

  private List<String> names(Name in, ListingQuery query) {
    return await(store.listObjects(in, query)).stream().map(Entry::name).toList();
  }

  private List<String> namesInFolder() {
    return names(container, ListingQuery.ofPrefix(folder, 99)).stream()
        .map(name -> name.substring(folder.length()))
        .toList();
  }

  private static Upload upload(String content) {
    return Upload.of(PLAIN, content.getBytes(UTF_8), Precondition.NONE).withBody(chunks(content));
  }

  private static Upload ifAbsent(String content) {
    return Upload.of(PLAIN, content.getBytes(UTF_8), Precondition.ABSENT);
  }

  private static Upload checked(String content, String etag) {
    return new Upload(
        PLAIN,
        chunks(content),
        OptionalLong.of(content.length()),
        Optional.of(etag),
        Precondition.NONE);
  }

  private static Upload folderMark() {
    Attributes directory =
        new Attributes(
            "application/directory",
            Map.of(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty());
    return Upload.of(directory, new byte[0], Precondition.ABSENT);
  }

  /** The upload, whose body ends only after another call has run. */
  private static Upload beforeItsEnd(Upload upload, Uni<?> other) {
    return upload.withBody(upload.body().onCompletion().call(() -> other));
  }

  private static Multi<Buffer> chunks(String content) {
    Buffer bytes = Buffer.buffer(content);
    int size = 30_000;
    return Multi.createFrom()
        .items(
            () ->
                IntStream.iterate(0, start -> start < bytes.length(), start -> start + size)
                    .mapToObj(
                        start -> bytes.getBuffer(start, Math.min(bytes.length(), start + size))));
  }

  /** Text that never repeats, so that a range from the wrong place is noticed. */
  private static String content(int size) {
    StringBuilder numbers = new StringBuilder();
    while (numbers.length() < size) {
      numbers.append(numbers.length()).append(',');
    }
    return numbers.substring(0, size);
  }

  private static Attributes allDifferentFromNoted() {
    return new Attributes(
        "image/png",
        Map.of("x-object-meta-former", "1", "cache-control", "no-store"),
        expiringIn(Duration.ofHours(1)).expiresAt(),
        Optional.empty(),
        Optional.empty());
  }

  private static Attributes withHeaders(Map<String, String> headers) {
    return new Attributes(
        "text/plain", headers, Optional.empty(), Optional.empty(), Optional.empty());
  }

  /** An empty value removes its name. */
  private static Map<String, String> with(Map<String, String> metadata, String name, String value) {
    Map<String, String> changed = new TreeMap<>(metadata);
    changed.put(name, value);
    changed.remove(name, "");
    return changed;
  }

  private static String md5(String content) {
    return Md5.of(content.getBytes(UTF_8));
  }

  private static String unique() {
    return "c" + UUID.randomUUID().toString().substring(0, 8);
  }
}
