package dev.countersign.cp.door.swift;

import static dev.countersign.cp.door.DoorFixtures.content;
import static dev.countersign.cp.door.DoorFixtures.headers;
import static dev.countersign.cp.door.DoorFixtures.http;
import static dev.countersign.cp.door.DoorFixtures.refusal;
import static dev.countersign.cp.door.swift.SwiftFixtures.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.countersign.cp.door.EncodedHeaders;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.store.Precondition;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Query;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ObjectHeadersTest {
  private static final Instant NOW = Instant.ofEpochSecond(1000);

  @Test
  void onlyHeadersThatDescribeTheObjectAreKept() {
    assertThat(
            changes(
                "Content-Type: a/b",
                "X-Object-Meta-K: v",
                "Cache-Control: no-cache",
                "X-Object-Manifest: c/p",
                "X-Auth-Token: t"))
        .isEqualTo(
            new AttributeChanges(
                Optional.of("a/b"),
                Map.of("x-object-meta-k", "v", "cache-control", "no-cache"),
                Optional.empty(),
                Optional.of("c/p")));
  }

  @Test
  void theClientMayAskForTheTypeToBeGuessed() {
    assertThat(changes("Content-Type: a/b", "X-Detect-Content-Type: on").contentType()).isEmpty();
    assertThat(changes("Content-Type: a/b", "X-Detect-Content-Type: no").contentType())
        .contains("a/b");
  }

  @ParameterizedTest
  @CsvSource({
    "X-Delete-At: 1001, 1001",
    "X-Delete-After: +5, 1005",
    "X-Delete-At: 999999999999999999, 9999999999"
  })
  void anExpiryIsAbsoluteOrRelative(String header, long second) {
    assertThat(changes(header, "X-Delete-At: 2000").expiresAt())
        .contains(Instant.ofEpochSecond(second));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "X-Delete-At: 1000",
        "X-Delete-After: 0",
        "X-Delete-After: -1",
        "X-Delete-At: 2000.5",
        "X-Delete-After: soon"
      })
  void anExpiryMustBeAWholeSecondToCome(String header) {
    assertThat(refusal(() -> changes(header))).startsWith("400 X-Delete-A");
  }

  @Test
  void aWriteTakesOnlyAStarInIfNoneMatch() {
    assertThat(ObjectHeaders.precondition(request("PUT a/c/o"))).isEqualTo(Precondition.NONE);
    assertThat(ObjectHeaders.precondition(request("PUT a/c/o", "If-None-Match: *")))
        .isEqualTo(Precondition.ABSENT);
    assertThat(
            refusal(() -> ObjectHeaders.precondition(request("PUT a/c/o", "If-None-Match: abc"))))
        .startsWith("400");
  }

  @Test
  void anObjectIsDescribedWithABareEtag() {
    assertThat(ObjectHeaders.describe(content(Map.of("x-object-meta-k", "v"))).entries())
        .map(header -> header.getKey() + ": " + header.getValue())
        .containsExactlyInAnyOrder(
            "Content-Type: text/plain",
            "Etag: abc",
            "Last-Modified: Thu, 31 Jan 2030 12:00:00 GMT",
            "Accept-Ranges: bytes",
            "X-Timestamp: 1896091200.00000",
            "X-Object-Meta-K: v");
  }

  @Test
  void onlyHeadersThatAreListedAsEncodedAreDecoded() {
    MultiMap sent =
        headers(
            Wire.ENCODED_HEADER + ": X-Object-Meta-A",
            "X-Object-Meta-A: %C3%A9",
            "X-Object-Meta-B: %41");

    EncodedHeaders.decode(sent);

    assertThat(sent.get("X-Object-Meta-A")).isEqualTo(MetadataHeaders.wire("é"));
    assertThat(sent.get("X-Object-Meta-B")).isEqualTo("%41");
  }

  @ParameterizedTest
  @CsvSource({"X-Auth-Token, %41", "X-Object-Meta-A, a%0D%0Ab", "X-Object-Meta-A, %FF"})
  void encodingCannotHideACredentialOrALineBreak(String name, String value) {
    assertThat(
            refusal(
                () ->
                    EncodedHeaders.decode(
                        headers(Wire.ENCODED_HEADER + ": " + name, name + ": " + value))))
        .startsWith("400");
  }

  @ParameterizedTest
  @CsvSource({
    "X-Container-Read: .r:*, ''",
    "X_Symlink_Target: c/o, ''",
    "X-Versions-Location: old, ''",
    "Host: cp, temp_url_sig=1"
  })
  void anUnsupportedFeatureIsRefused(String header, String query) {
    assertThat(refusal(() -> UnsupportedFeatures.refuse(http("PUT", header), Query.parse(query))))
        .startsWith("400");
  }

  @Test
  void anUnsupportedFeatureMayBeTurnedOff() {
    HttpServerRequest request = http("PUT", "X-Container-Read: ", "X-Versions-Location: ");

    assertThatCode(() -> UnsupportedFeatures.refuse(request, Query.parse("")))
        .doesNotThrowAnyException();
  }

  private static AttributeChanges changes(String... headers) {
    return ObjectHeaders.changes(request("PUT a/c/o", headers), NOW);
  }
}
