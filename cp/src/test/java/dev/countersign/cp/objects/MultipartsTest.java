package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.multipart.Joining;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ChecksumAlgorithm;
import dev.countersign.cp.store.ChecksumScheme;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.StoreFailure.DiskFailed;
import dev.countersign.cp.store.StoreFailure.NoObjectLock;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import dev.countersign.cp.store.StoreFailure.OverQuota;
import dev.countersign.cp.store.Upload;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class MultipartsTest extends ObjectsFixture {
  private final Name target = name("a/c/o");
  private final Permit permit = permit(owner, WRITE, "a/c/o");

  @Test
  void thePartsThatAreChosenBecomeOneOrdinaryObject() {
    MultipartUpload upload =
        await(
            multiparts.start(
                permit, target, typed("image/png"), Protection.NONE, Optional.empty()));
    Part third = await(putPart(upload, 3, "ghi"));
    await(putPart(upload, 2, "unused"));
    Part first = await(putPart(upload, 1, "abc"));
    assertThat(first.etag()).isEqualTo(md5("abc"));
    assertThat(await(multiparts.parts(permit, upload, 1, 9)))
        .extracting(Part::number)
        .containsExactly(2, 3);
    assertThat(store.objects()).allMatch(part -> part.name().isReserved());

    await(complete(upload, false, first, third));
    assertThat(storedPaths()).containsExactly("a/c/o");
    assertThat(storedText("a/c/o")).isEqualTo("abcghi");
    assertThat(stored("a/c/o").attributes()).isEqualTo(typed("image/png"));
    assertFails(NoSuchUpload.class, () -> multiparts.find(permit, target, upload.id()));
  }

  @Test
  void anIdOpensAnUploadOnlyUnderItsOwnName() {
    MultipartUpload upload = start();
    assertThat(await(multiparts.find(permit, target, upload.id()))).isEqualTo(upload);
    assertFails(
        NoSuchUpload.class,
        () -> multiparts.find(permit(owner, WRITE, "a/c/other"), name("a/c/other"), upload.id()));
  }

  @Test
  void uploadsOfOneNameAreListedInTheOrderOfTheirStart() {
    List<MultipartUpload> started = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      started.add(start());
      clock.advance(Duration.ofMillis(1));
    }
    assertThat(await(multiparts.list(permit(owner, LIST, "a/c"), name("a/c"), "", "")))
        .isEqualTo(started);
  }

  @Test
  void anUploadStartsOnlyWhereItsObjectCouldBeWritten() {
    Function<String, Uni<?>> startAt =
        path ->
            multiparts.start(
                permit(owner, WRITE, path), name(path), PLAIN, Protection.NONE, Optional.empty());
    givenContainer("a/d", Map.of("quota-count", "0"));
    assertFails(NoSuchContainer.class, () -> startAt.apply("a/none/o"));
    assertFails(Invalid.class, () -> startAt.apply("a/c/line\nbreak"));
    assertFails(OverQuota.class, () -> startAt.apply("a/d/o"));
  }

  @Test
  void aPartThatIsSentAgainReplacesTheFormerOne() {
    MultipartUpload upload = start();
    Part former = await(putPart(upload, 1, "old"));
    Part latest = await(putPart(upload, 1, "new"));
    assertThat(storedPaths()).hasSize(1);
    assertFails(BadSegment.class, () -> complete(upload, false, former));
    await(complete(upload, false, latest));
    assertThat(storedText("a/c/o")).isEqualTo("new");
  }

  @Test
  void aPartCanBeCopiedFromARange() {
    given("a/d/source", "0123456789");
    Permit both = permit(owner, transfer("a/d/source", "a/c/o").copyNeeds());
    MultipartUpload upload = start();
    Part part =
        await(multiparts.copyPart(both, upload, 1, describe("a/d/source"), new ByteRange(2, 3)));
    await(complete(upload, false, part));
    assertThat(storedText("a/c/o")).isEqualTo("234");
  }

  @Test
  void anAbortLeavesNoPartNotEvenOneThatArrivesLate() {
    MultipartUpload upload = start();
    await(putPart(upload, 1, "early"));
    await(multiparts.abort(permit, upload));
    assertFails(NoSuchUpload.class, () -> putPart(upload, 2, "late"));
    assertThat(storedPaths()).isEmpty();
  }

  @Test
  void thePartsOfAnAbandonedUploadExpireWithIt() {
    await(putPart(start(), 1, "x"));
    clock.advance(MultipartUpload.LIFETIME.minusSeconds(1));
    assertThat(storedPaths()).hasSize(1);
    clock.advance(Duration.ofSeconds(1));
    assertThat(storedPaths()).isEmpty();
  }

  @Test
  void aCompletionThatFailsKeepsTheUploadAndTheFormerObject() {
    MultipartUpload upload = start();
    Part part = await(putPart(upload, 1, "new"));
    given("a/c/o", "kept");
    UnaryOperator<Multi<Buffer>> mismatch =
        bytes -> bytes.onCompletion().failWith(new ChecksumMismatch());
    assertFails(AlreadyExists.class, () -> complete(upload, true, part));
    assertFails(
        ChecksumMismatch.class,
        () ->
            multiparts.complete(
                permit,
                upload,
                new Joining(List.of(part), Optional.empty(), Optional.of(mismatch)),
                Precondition.NONE));
    assertThat(storedText("a/c/o")).isEqualTo("kept");
    await(complete(upload, false, part));
    assertThat(storedText("a/c/o")).isEqualTo("new");
  }

  @Test
  void aCompletionSucceedsEvenIfItsPartsCannotBeRemoved() {
    MultipartUpload upload = start();
    Part part = await(putPart(upload, 1, "whole"));
    store.beforeNextChange(
        upload.holder().withObject(part.handle()), failingWith(new DiskFailed()));
    assertThat(await(complete(upload, false, part)).size()).isEqualTo(5);
  }

  @Test
  void partsCountOnceAgainstTheAccountAndTogetherAgainstTheContainer() {
    accounts.limit("a", 6);
    givenContainer("a/c", Map.of("quota-bytes", "5"));
    MultipartUpload upload = start();
    Part first = await(putPart(upload, 1, "abc"));
    Part second = await(putPart(upload, 2, "def"));
    assertFails(OverQuota.class, () -> putPart(upload, 3, "g"));
    assertFails(OverQuota.class, () -> complete(upload, false, first, second));
    givenContainer("a/c", Map.of("quota-bytes", "6"));
    assertThat(await(complete(upload, false, first, second)).size()).isEqualTo(6);
  }

  @Test
  void aPartAndTheWholeHaveAGreatestSize() {
    MultipartUpload upload = start();
    Part huge = new Part(1, "o", Multiparts.MAX_BYTES + 1, "", Optional.empty(), clock.instant());
    assertFails(
        TooLarge.class,
        () -> multiparts.putPart(permit, upload, 1, unread(Upload.MAX_BYTES + 1, false)));
    assertFails(TooLarge.class, () -> complete(upload, false, huge));
  }

  /** The MD5 of the 32 bytes that are the MD5s of "a" and of "b". */
  @Test
  void theObjectHasTheEtagOfItsParts() {
    MultipartUpload upload = start();

    await(complete(upload, false, await(putPart(upload, 1, "a")), await(putPart(upload, 2, "b"))));

    assertThat(stored("a/c/o").entityTag()).isEqualTo("96e024ba2074fe77e8e965ba43a704be-2");
  }

  @Test
  void eachPartGetsTheChecksumThatTheStartAskedFor() {
    Optional<ChecksumScheme> scheme = Optional.of(new ChecksumScheme(ChecksumAlgorithm.SHA1, true));
    MultipartUpload upload =
        await(multiparts.start(permit, target, PLAIN, Protection.NONE, scheme));

    assertThat(await(putPart(upload, 1, "a")).checksum())
        .contains(ChecksumAlgorithm.SHA1.of(new byte[] {'a'}));
  }

  @Test
  void aCompletionThatComesAgainFindsItsOwnObjectAndNoOther() {
    MultipartUpload upload = start();
    Part part = await(putPart(upload, 1, "once"));
    ObjectInfo made = await(complete(upload, true, part));

    assertThat(await(complete(upload, true, part))).isEqualTo(made);
    assertFails(
        NoSuchUpload.class,
        () -> multiparts.completed(permit, target, "other", List.of(part.etag())));
    assertFails(
        NoSuchUpload.class,
        () -> multiparts.completed(permit, target, upload.id(), List.of(md5("other"))));
  }

  @Test
  void ofTwoSimultaneousTriesBothSucceed() {
    MultipartUpload upload = start();
    Part part = await(putPart(upload, 1, "once"));
    store.beforeNextChange(target, () -> await(complete(upload, true, part)));

    assertThat(await(complete(upload, true, part))).isEqualTo(stored("a/c/o"));
  }

  @Test
  void aManifestNoticesWhenASegmentOfPartsIsReplacedByOneOfItsSize() {
    MultipartUpload upload = start();
    await(complete(upload, false, await(putPart(upload, 1, "ab"))));
    await(
        writes.putManifest(
            permit(owner, WRITE, "a/c/m"), name("a/c/m"), upload("[{\"path\": \"/c/o\"}]")));
    assertThat(await(describe("a/c/m").readAll().collect().last())).hasToString("ab");

    given("a/c/o", "xy");

    assertFails(BadSegment.class, () -> describe("a/c/m").readAll().collect().last());
  }

  @Test
  void partsInABackendsOwnUploadCountAgainstTheAccountUntilItIsAborted() {
    store.backendUploads = Optional.of(new CountingBackend());
    accounts.limit("a", 5);
    MultipartUpload upload = start();
    await(putPart(upload, 1, "abc"));

    assertThat(storedPaths()).isEmpty();
    assertFails(OverQuota.class, () -> putPart(upload, 2, "def"));

    await(multiparts.abort(permit, upload));
    assertThat(await(putPart(start(), 1, "defgh")).size()).isEqualTo(5);
  }

  @Test
  void aBackendsOwnPartsCannotBeReadForAChecksum() {
    store.backendUploads = Optional.of(new CountingBackend());
    MultipartUpload upload = start();
    Joining checked =
        new Joining(
            List.of(await(putPart(upload, 1, "a"))), Optional.empty(), Optional.of(bytes -> bytes));

    assertFails(
        Invalid.class, () -> multiparts.complete(permit, upload, checked, Precondition.NONE));
  }

  @Test
  void aLockIsRefusedAtTheStartWhereTheContainerHasNone() {
    Protection held = Protection.NONE.withLegalHold(true);

    assertFails(
        NoObjectLock.class, () -> multiparts.start(permit, target, PLAIN, held, Optional.empty()));
  }

  private MultipartUpload start() {
    return await(multiparts.start(permit, target, PLAIN, Protection.NONE, Optional.empty()));
  }

  private Uni<Part> putPart(MultipartUpload upload, int number, String content) {
    return multiparts.putPart(permit, upload, number, upload(content));
  }

  private Uni<ObjectInfo> complete(MultipartUpload upload, boolean onlyIfAbsent, Part... parts) {
    return multiparts.complete(
        permit,
        upload,
        Joining.of(List.of(parts), Optional.empty()),
        Precondition.absentIf(onlyIfAbsent));
  }

  /** Takes parts, and keeps none of their bytes. */
  private static final class CountingBackend implements BackendUploads {
    @Override
    public Uni<String> start(Name name, Upload object) {
      return Uni.createFrom().item("id");
    }

    @Override
    public Uni<Assembly.Part> putPart(Name name, String uploadId, int number, Upload content) {
      return Uni.createFrom()
          .item(new Assembly.Part(number, "etag", content.length().orElseThrow(), md5("")));
    }

    @Override
    public Uni<Void> abort(Name name, String uploadId) {
      return Uni.createFrom().voidItem();
    }
  }
}
