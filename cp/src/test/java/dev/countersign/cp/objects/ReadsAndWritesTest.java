package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.cp.testing.Calls.text;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.DiskFailed;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class ReadsAndWritesTest extends ObjectsFixture {
  private static final String META = Attributes.METADATA_PREFIX;

  @ParameterizedTest
  @EnumSource(Reads.View.class)
  void anOrdinaryObjectIsTheSameInEveryView(Reads.View view) {
    await(put(owner, "a/c/o", upload("content")));
    assertThat(await(read(owner, "a/c/o", view))).isEqualTo("content");
  }

  @Test
  void contentTellsOfItsObjectAndGivesAnyRanges() {
    given("a/c/o", "0123456789");
    Content content = describe("a/c/o");
    assertThat(content.size()).isEqualTo(10);
    assertThat(content.etag()).isEqualTo(md5("0123456789"));
    assertThat(content.joined()).isFalse();
    assertThat(text(content.read(List.of(new ByteRange(8, 2), new ByteRange(0, 1)))))
        .isEqualTo("890");
  }

  @Test
  void whatIsMissingIsNamed() {
    assertFails(NoSuchObject.class, () -> read(owner, "a/c/none"));
    assertFails(NoSuchObject.class, () -> update(owner, "a/c/none", AttributeChanges.none()));
    assertFails(NoSuchContainer.class, () -> put(owner, "a/none/o", unread(1, false)));
  }

  @Test
  void aReadThatLosesToAWriterGetsTheNewVersion() {
    given("a/c/o", "old");
    store.afterNextLookUp(name("a/c/o"), () -> given("a/c/o", "newer"));
    assertThat(await(read(owner, "a/c/o"))).isEqualTo("newer");
  }

  @Test
  void aReadOutlastsTwentyWritersAndThenGivesUp() {
    overwriteAfterLookUps("a/c/o", 20);
    assertThat(await(read(owner, "a/c/o"))).isEqualTo("0 to come");
    overwriteAfterLookUps("a/c/o", 21);
    assertFails(ObjectChanged.class, () -> read(owner, "a/c/o"));
  }

  @Test
  void aReadIsNotRepeatedAfterAnyOtherFailure() {
    given("a/c/o", "x");
    AtomicInteger attempts = new AtomicInteger();
    Uni<Void> failing =
        Uni.createFrom()
            .<Void>failure(new DiskFailed())
            .onSubscription()
            .invoke(attempts::incrementAndGet);
    assertFails(
        DiskFailed.class,
        () ->
            reads.read(
                permit(owner, READ, "a/c/o"), name("a/c/o"), Reads.View.JOINED, it -> failing));
    assertThat(attempts).hasValue(1);
  }

  @Test
  void aWriteThatCannotSucceedIsRefusedBeforeItsBody() {
    given("a/c/o", "kept");
    assertFails(AlreadyExists.class, () -> put(owner, "a/c/o", unread(1, true)));
    assertFails(TooLarge.class, () -> put(owner, "a/c/o", unread(Upload.MAX_BYTES + 1, false)));
    assertFails(Invalid.class, () -> put(owner, "a/c/line\nbreak", unread(1, false)));
    assertThat(storedText("a/c/o")).isEqualTo("kept");
    assertFails(
            IllegalStateException.class, () -> put(owner, "a/c/o", unread(Upload.MAX_BYTES, false)))
        .hasMessage("the body was read");
  }

  @Test
  void aConditionalWriteIsCheckedAgainWhenItIsStored() {
    store.beforeNextChange(name("a/c/o"), () -> given("a/c/o", "quicker"));
    assertFails(
        AlreadyExists.class,
        () -> put(owner, "a/c/o", Upload.of(PLAIN, new byte[1], Precondition.ABSENT)));
    assertThat(storedText("a/c/o")).isEqualTo("quicker");
  }

  @Test
  void anExpiryIsALaterDeleteAndNeedsThatRight() {
    AttributeChanges expiring =
        new AttributeChanges(
            Optional.empty(),
            Map.of(),
            Optional.of(clock.instant().plusSeconds(30)),
            Optional.empty());
    Upload upload = Upload.of(expiring.forNew(name("a/c/o")), new byte[1], Precondition.NONE);
    given("a/c/o", "kept");
    allow("a/c", WRITE);
    assertFails(Forbidden.class, () -> put(consumer(), "a/c/o", upload));
    assertFails(Forbidden.class, () -> update(consumer(), "a/c/o", expiring));
    assertThat(stored("a/c/o").attributes()).isEqualTo(PLAIN);

    allow("a/c", WRITE, DELETE);
    await(update(consumer(), "a/c/o", expiring));
    clock.advance(Duration.ofSeconds(29));
    assertThat(await(read(owner, "a/c/o"))).isEqualTo("kept");
    clock.advance(Duration.ofSeconds(1));
    assertFails(NoSuchObject.class, () -> read(owner, "a/c/o"));
  }

  @Test
  void anUpdateReplacesAllButTheTypeAndTheBytes() {
    given(
        "a/c/o",
        "kept",
        new Attributes(
            "image/png",
            Map.of(META + "old", "1"),
            Optional.of(clock.instant().plusSeconds(9)),
            Optional.of("c/segments"),
            Optional.empty()));
    await(update(owner, "a/c/o", withMetadata(Map.of("new", "2"))));
    assertThat(stored("a/c/o").attributes())
        .isEqualTo(
            new Attributes(
                "image/png",
                Map.of(META + "new", "2"),
                Optional.empty(),
                Optional.empty(),
                Optional.empty()));
    await(update(owner, "a/c/o", AttributeChanges.of(Optional.of("text/plain"), Map.of())));
    assertThat(stored("a/c/o").attributes()).isEqualTo(PLAIN);
    assertThat(storedText("a/c/o")).isEqualTo("kept");
  }

  @Test
  void anUpdateThatLosesToAWriterGoesToTheNewVersion() {
    given("a/c/o", "old");
    store.afterNextLookUp(name("a/c/o"), () -> given("a/c/o", "new", typed("image/png")));
    await(update(owner, "a/c/o", withMetadata(Map.of("note", "1"))));
    assertThat(storedText("a/c/o")).isEqualTo("new");
    assertThat(stored("a/c/o").attributes().contentType()).isEqualTo("image/png");
    assertThat(stored("a/c/o").attributes().headers()).containsOnlyKeys(META + "note");
  }

  @ParameterizedTest
  @CsvSource({"a/c/page.HTML, text/html", "a/c/plain, application/octet-stream"})
  void aNewObjectsTypeIsGuessedFromItsName(String path, String type) {
    assertThat(AttributeChanges.none().forNew(name(path)).contentType()).isEqualTo(type);
  }

  /** Each is metadata that is just within a limit, and then just beyond it. */
  static Stream<List<Map<String, String>>> limits() {
    Map<String, String> full = entries(16, "v".repeat(254));
    Map<String, String> overfull = new HashMap<>(full);
    overfull.put("00", "v".repeat(255));
    return Stream.of(
        List.of(Map.of("n", "v"), Map.of("", "v")),
        List.of(Map.of("é".repeat(64), "v"), Map.of("é".repeat(64) + "n", "v")),
        List.of(Map.of("n", "é".repeat(128)), Map.of("n", "é".repeat(128) + "v")),
        List.of(entries(90, "v"), entries(91, "v")),
        List.of(full, overfull));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("limits")
  void changesToMetadataHaveSwiftsLimits(List<Map<String, String>> withinAndBeyond) {
    given("a/c/o", "x");
    List<Function<Map<String, String>, Uni<?>>> ways =
        List.of(
            metadata -> update(owner, "a/c/o", withMetadata(metadata)),
            metadata -> containers.put(permit(owner, MANAGE, "a/e"), name("a/e"), metadata),
            metadata -> containers.update(permit(owner, MANAGE, "a/d"), name("a/d"), metadata),
            metadata -> containers.updateAccount(permit(owner, MANAGE, "a"), name("a"), metadata));
    for (Function<Map<String, String>, Uni<?>> way : ways) {
      assertFails(InvalidInputException.class, () -> way.apply(withinAndBeyond.get(1)));
      await(way.apply(withinAndBeyond.get(0)));
    }
  }

  @Test
  void anObjectMayHaveWhatS3AllowsAndThenStillBeChanged() {
    Function<Map<String, String>, Upload> upload =
        metadata ->
            Upload.of(withMetadata(metadata).forNew(name("a/c/o")), new byte[1], Precondition.NONE);
    Map<String, String> beyond = Map.of("n", "é".repeat(1024));

    await(put(owner, "a/c/o", upload.apply(Map.of("n", "é".repeat(1023) + "v"))));
    await(update(owner, "a/c/o", withMetadata(Map.of("n", "v".repeat(400), "mtime", "1"))));

    assertFails(InvalidInputException.class, () -> update(owner, "a/c/o", withMetadata(beyond)));
    assertFails(InvalidInputException.class, () -> put(owner, "a/c/o", upload.apply(beyond)));
    assertThat(stored("a/c/o").attributes().headers()).hasSize(2);
  }

  @Test
  void otherHeadersDoNotCountAsMetadata() {
    given("a/c/o", "x");
    Map<String, String> headers = Map.of("content-disposition", "x".repeat(300));
    await(update(owner, "a/c/o", AttributeChanges.of(Optional.empty(), headers)));
    assertThat(stored("a/c/o").attributes().headers()).isEqualTo(headers);
  }

  private Uni<Void> update(Caller caller, String path, AttributeChanges changes) {
    return writes.update(permit(caller, WRITE, path), name(path), changes);
  }

  private void overwriteAfterLookUps(String path, int times) {
    given(path, times + " to come");
    if (times > 0) {
      store.afterNextLookUp(name(path), () -> overwriteAfterLookUps(path, times - 1));
    }
  }

  private static AttributeChanges withMetadata(Map<String, String> metadata) {
    return AttributeChanges.of(
        Optional.empty(),
        metadata.keySet().stream().collect(toMap(key -> META + key, metadata::get)));
  }

  private static Map<String, String> entries(int count, String value) {
    return IntStream.range(0, count).boxed().collect(toMap(i -> "%02d".formatted(i), i -> value));
  }
}
