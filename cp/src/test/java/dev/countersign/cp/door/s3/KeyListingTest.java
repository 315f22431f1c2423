package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.MODIFIED;
import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.store.Entry;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyListingTest {
  @ParameterizedTest
  @CsvSource({
    "marker=m&start-after=s, m",
    "list-type=2&marker=m&start-after=s, s",
    "list-type=2&start-after=s&continuation-token=dA, t"
  })
  void eachVersionHasItsOwnMarker(String query, String after) {
    assertThat(listing(query).query().after()).isEqualTo(after);
  }

  @ParameterizedTest
  @CsvSource({"'', 1000", "max-keys=0, 0", "max-keys=7, 7", "max-keys=9999999999, 1000"})
  void aPageHasAtMostAThousandKeys(String query, int maxKeys) {
    assertThat(listing(query).result(List.of(), Instant.MAX).path("MaxKeys").intValue())
        .isEqualTo(maxKeys);
  }

  @ParameterizedTest
  @CsvSource({
    "max-keys=-1, InvalidArgument",
    "encoding-type=base64, InvalidArgument",
    "list-type=2&continuation-token=*, InvalidArgument",
    "versions, NotImplemented"
  })
  void aBadParameterIsRefused(String query, String expected) {
    assertThat(code(() -> listing(query))).isEqualTo(expected);
  }

  @Test
  void theContinuationTokenLeadsToTheNextPage() {
    ObjectNode page =
        listing("list-type=2&max-keys=1&encoding-type=url")
            .result(List.of(object("é +"), object("ü")), Instant.MAX);

    assertThat(page.findValuesAsText("Key")).containsExactly("%C3%A9%20%2B");
    assertThat(page.path("IsTruncated").booleanValue()).isTrue();
    assertThat(
            listing(
                    "list-type=2&continuation-token="
                        + page.path("NextContinuationToken").textValue())
                .query()
                .after())
        .isEqualTo("é +");
  }

  @Test
  void theFolderThatHoldsTheMarkerIsNotListedAgain() {
    ObjectNode page =
        listing("delimiter=/&marker=a/x&max-keys=2")
            .result(
                List.of(new Entry.Subdir("a/"), object("b"), new Entry.Subdir("c/")), Instant.MAX);

    assertThat(page.findValuesAsText("Key")).containsExactly("b");
    assertThat(page.path("CommonPrefixes").findValuesAsText("Prefix")).containsExactly("c/");
    assertThat(page.path("IsTruncated").asText()).isEqualTo("false");
  }

  private static KeyListing listing(String query) {
    return new KeyListing(request("GET a/c?" + query));
  }

  private static Entry object(String name) {
    return new Entry.OfObject(name, 1, "abc", "a/b", MODIFIED, Optional.empty());
  }
}
