package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.cp.testing.Calls.text;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LargeObjectsTest extends ObjectsFixture {
  @BeforeEach
  void storeSegments() {
    given("a/d/s1", "abc");
    given("a/d/s2", "defg");
  }

  @Nested
  class StaticOnes {
    @Test
    void segmentsRangesDataAndNestedManifestsAreJoined() {
      givenStaticLargeObject("a/d/inner", "d/s2", "d/s1");
      givenStaticLargeObject(
          "a/c/large",
          "d/s1",
          "{'path':'d/s2','range':'1-2'}",
          "{'data':'Kw=='}",
          "{'path':'d/inner','range':'3-'}");
      String whole = "abcef+gabc";
      Content content = describe("a/c/large");
      assertThat(content.joined()).isTrue();
      assertThat(content.size()).isEqualTo(whole.length());
      for (int from = 0; from < whole.length(); from++) {
        for (int to = from + 1; to <= whole.length(); to++) {
          assertThat(text(content.read(List.of(new ByteRange(from, to - from)))))
              .isEqualTo(whole.substring(from, to));
        }
      }
    }

    @Test
    void theEtagIsMadeOfThoseOfTheSegments() {
      String etag = md5(md5("abc") + md5("defg") + ":1-2;");
      byte[] json = manifest("d/s1", "{'path':'d/s2','range':'1-2'}").getBytes(UTF_8);
      Function<String, Uni<?>> putExpecting =
          expected ->
              writes.putManifest(
                  permit(owner, WRITE, "a/c/large"),
                  name("a/c/large"),
                  new Upload(
                      PLAIN,
                      Multi.createFrom().item(Buffer.buffer(json)),
                      OptionalLong.empty(),
                      Optional.of(expected),
                      Precondition.NONE));
      assertFails(ChecksumMismatch.class, () -> putExpecting.apply(Md5.of(json)));
      await(putExpecting.apply(etag));
      assertThat(describe("a/c/large").etag()).isEqualTo(etag);
    }

    @ParameterizedTest
    @ValueSource(
        strings = {
          "d/none",
          "d/empty",
          "d/dynamic",
          "c/large",
          "d",
          "{'path':'d/s1','size_bytes':4}",
          "{'path':'d/s1','etag':'0123'}",
          "{'path':'d/s1','range':'3-'}",
          "{'path':'d/s1','other':1}",
          "{'data':'Kw=='}"
        })
    void aManifestMustFitTheObjectsThatItNames(String segment) {
      given("a/d/empty", "");
      given("a/d/dynamic", "x", PLAIN.withManifest(Optional.of("d/s"), Optional.empty()));
      given("a/c/large", "kept");
      assertFails(InvalidInputException.class, () -> putManifest(owner, "a/c/large", segment));
      assertThat(storedText("a/c/large")).isEqualTo("kept");
    }

    @Test
    void aManifestNamesAtMostAThousandObjects() {
      String[] segments = Collections.nCopies(1001, "d/s1").toArray(String[]::new);
      assertFails(TooLarge.class, () -> putManifest(owner, "a/c/large", segments));
      givenStaticLargeObject("a/c/large", Arrays.copyOf(segments, 1000));
      assertThat(describe("a/c/large").size()).isEqualTo(3000);
    }

    @Test
    void itsAuthorLearnsNothingOfSegmentsThatTheyMayNotRead() {
      allow("a/c", WRITE);
      allow("a/d", LIST, WRITE, DELETE);
      assertFails(Forbidden.class, () -> putManifest(consumer(), "a/c/large", "d/s1"));
      assertFails(Forbidden.class, () -> putManifest(consumer(), "a/c/large", "d/none"));
      allow("a/d", READ);
      await(putManifest(consumer(), "a/c/large", "d/s1"));
    }

    @ParameterizedTest
    @EnumSource(Reads.View.class)
    void everyViewNeedsEverySegment(Reads.View view) {
      givenStaticLargeObject("a/c/large", "d/s1", "d/s2");
      allow("a", READ);
      assertThat(await(read(consumer(), "a/c/large", view))).isNotEmpty();
      allow("a/d/s2", LIST);
      assertFails(Forbidden.class, () -> read(consumer(), "a/c/large", view));
    }

    @Test
    void aNestedManifestsSegmentsAreNeededToo() {
      givenStaticLargeObject("a/c/inner", "d/s1");
      givenStaticLargeObject("a/c/outer", "c/inner");
      allow("a/c", READ);
      assertFails(Forbidden.class, () -> read(consumer(), "a/c/outer"));
    }

    @Test
    void aSegmentThatHasChangedOrGoneFailsTheReader() {
      givenStaticLargeObject("a/c/inner", "d/s1");
      givenStaticLargeObject("a/c/outer", "c/inner");
      given("a/d/s1", "ABC");
      assertFails(BadSegment.class, () -> read(owner, "a/c/inner"));
      givenStaticLargeObject("a/c/inner", "d/s1");
      assertFails(BadSegment.class, () -> read(owner, "a/c/outer"));
      await(store.delete(name("a/d/s1")));
      assertFails(BadSegment.class, () -> read(owner, "a/c/inner"));
    }

    @Test
    void aSegmentThatIsWrittenAgainUnderAReaderIsReadOnce() {
      givenStaticLargeObject("a/c/large", "d/s1", "d/s2");
      Content content = describe("a/c/large");
      store.afterNextLookUp(name("a/d/s2"), () -> given("a/d/s2", "defg"));
      assertThat(text(content.readAll())).isEqualTo("abcdefg");
    }

    @Test
    void manifestsFormNoLoopAndAreNestedAtMostTenDeep() {
      givenStaticLargeObject("a/c/1", "d/s1");
      for (int depth = 2; depth <= 11; depth++) {
        givenStaticLargeObject("a/c/" + depth, "c/" + (depth - 1));
      }
      assertThat(await(read(owner, "a/c/10"))).isEqualTo("abc");
      assertFails(Conflict.class, () -> read(owner, "a/c/11")).hasMessageContaining("10 deep");
      givenStaticLargeObject("a/c/1", "c/2");
      assertFails(Conflict.class, () -> read(owner, "a/c/2")).hasMessageContaining("loop");
    }

    @Test
    void anUpdateKeepsItLargeAndCannotMakeItDynamic() {
      givenStaticLargeObject("a/c/large", "d/s1");
      Permit permit = permit(owner, WRITE, "a/c/large");
      await(writes.update(permit, name("a/c/large"), AttributeChanges.none()));
      assertFails(
          InvalidInputException.class,
          () -> writes.update(permit, name("a/c/large"), pointingAt("d/s")));
      assertThat(await(read(owner, "a/c/large"))).isEqualTo("abc");
    }

    @Test
    void aCopyJoinsItUnlessItsManifestIsCopied() {
      givenStaticLargeObject("a/c/large", "d/s1", "d/s2");
      await(copy(owner, transfer("a/c/large", "a/c/joined")));
      await(copy(owner, transfer("a/c/large", "a/c/twin"), Reads.View.RAW_MANIFEST));
      assertThat(storedText("a/c/joined")).isEqualTo("abcdefg");
      assertThat(stored("a/c/joined").attributes()).isEqualTo(PLAIN);
      assertThat(stored("a/c/twin").attributes()).isEqualTo(stored("a/c/large").attributes());
      assertThat(await(read(owner, "a/c/twin"))).isEqualTo("abcdefg");
    }

    /** In another account, its manifest would name that account's objects. */
    @Test
    void itMovesOnlyWithinItsAccount() {
      givenStaticLargeObject("a/c/large", "d/s1");
      allow("b/c", WRITE);
      assertFails(Conflict.class, () -> move(ownerWithToken(), transfer("a/c/large", "b/c/large")));
      await(move(owner, transfer("a/c/large", "a/c/moved")));
      assertThat(await(read(owner, "a/c/moved"))).isEqualTo("abc");
    }

    @Test
    void itIsDeletedWithAllOfItsSegmentsOrWithNone() {
      givenStaticLargeObject("a/c/inner", "d/s1");
      givenStaticLargeObject("a/c/outer", "c/inner", "d/s2", "d/s2");
      allow("a", DELETE);
      allow("a/d/s1", READ);
      assertFails(Forbidden.class, () -> deleteWithSegments("a/c/outer"));
      assertThat(await(deleteWithSegments("a/d/s2"))).as("of an ordinary object").isEmpty();
      assertThat(storedPaths()).hasSize(4);

      allow("a/d/s1", DELETE);
      assertThat(await(deleteWithSegments("a/c/outer")).orElseThrow())
          .extracting(outcome -> outcome.name().path())
          .containsExactly("a/d/s1", "a/c/inner", "a/d/s2", "a/c/outer");
      assertThat(storedPaths()).isEmpty();
    }

    private Uni<Optional<List<Deletes.Outcome>>> deleteWithSegments(String path) {
      return deletes.deleteWithSegments(permit(consumer(), DELETE, path), name(path));
    }
  }

  @Nested
  class DynamicOnes {
    @Test
    void whateverHasThePrefixIsJoinedInOrder() {
      givenDynamicLargeObject("a/c/large", "d/s");
      given("a/d/s0", "_");
      given("a/d/t", "other");
      assertThat(await(read(owner, "a/c/large"))).isEqualTo("_abcdefg");
      assertThat(describe("a/c/large").etag()).isEqualTo(md5(md5("_") + md5("abc") + md5("defg")));
      assertThat(await(read(owner, "a/c/large", Reads.View.STORED_MANIFEST))).isEmpty();
    }

    @Test
    void itsAuthorMustBeAbleToListThePrefix() {
      Upload manifest =
          Upload.of(pointingAt("d/s").forNew(name("a/c/large")), new byte[0], Precondition.NONE);
      allow("a", READ, WRITE);
      assertFails(Forbidden.class, () -> put(consumer(), "a/c/large", manifest));
      allow("a/d", LIST);
      await(put(consumer(), "a/c/large", manifest));
    }

    @ParameterizedTest
    @ValueSource(strings = {"d", "d/", "/d/s", "d/s?x", "d/s&x"})
    void aPrefixNamesAContainerAndTheStartOfAName(String prefix) {
      Upload manifest =
          Upload.of(pointingAt(prefix).forNew(name("a/c/large")), new byte[0], Precondition.NONE);
      assertFails(InvalidInputException.class, () -> put(owner, "a/c/large", manifest));
    }

    @Test
    void itsReaderNeedsEverySegmentAndThePrefixEvenIfNothingHasIt() {
      givenDynamicLargeObject("a/c/large", "d/s");
      givenDynamicLargeObject("a/c/empty", "d/none");
      allow("a/c", READ);
      assertFails(Forbidden.class, () -> read(consumer(), "a/c/empty"));
      allow("a/d", READ);
      assertThat(await(read(consumer(), "a/c/large"))).isEqualTo("abcdefg");
      allow("a/d/s2", LIST);
      assertFails(Forbidden.class, () -> read(consumer(), "a/c/large"));
    }

    @Test
    void aStaticLargeObjectCannotBeOneOfItsSegments() {
      givenDynamicLargeObject("a/c/large", "d/s");
      givenStaticLargeObject("a/d/s3", "d/s1");
      assertFails(Conflict.class, () -> read(owner, "a/c/large")).isNotInstanceOf(BadSegment.class);
    }

    @Test
    void aCopyIsAnOrdinaryObject() {
      givenDynamicLargeObject("a/c/large", "d/s");
      assertThat(await(copy(owner, transfer("a/c/large", "a/c/copy"))).attributes())
          .isEqualTo(PLAIN);
      assertThat(storedText("a/c/copy")).isEqualTo("abcdefg");
    }
  }

  private static AttributeChanges pointingAt(String prefix) {
    return new AttributeChanges(Optional.empty(), Map.of(), Optional.empty(), Optional.of(prefix));
  }
}
