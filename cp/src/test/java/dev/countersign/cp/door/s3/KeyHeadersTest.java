package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.DoorFixtures.content;
import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.objects.AttributeChanges;
import io.vertx.core.MultiMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KeyHeadersTest {
  @Test
  void metadataIsStoredUnderSwiftsNames() {
    S3Request request =
        request(
            "PUT a/c/o",
            "X-Amz-Meta-Town: =?UTF-8?B?w6k=?=",
            "x-amz-meta-empty: ",
            "X-Object-Meta-Swift: no",
            "Content-Encoding: aws-chunked, gzip");

    assertThat(KeyHeaders.changes(request).headers())
        .isEqualTo(
            Map.of(
                "x-object-meta-town", "é", "x-object-meta-empty", "", "content-encoding", "gzip"));
  }

  @Test
  void metadataMayHaveTwoKilobytesOrElseWhatSwiftAllows() {
    String[] sixteen =
        IntStream.range(10, 26)
            .mapToObj(i -> "x-amz-meta-" + i + ": " + "v".repeat(254))
            .toArray(String[]::new);

    assertThat(KeyHeaders.changes(request("PUT a/c/o", sixteen)).headers()).hasSize(16);
    assertThat(withValueOf(2047).headers()).hasSize(1);
    assertThat(code(() -> withValueOf(2048))).isEqualTo("MetadataTooLarge");
    assertThat(code(() -> KeyHeaders.changes(request("PUT a/c/o", "x-amz-meta-: v"))))
        .isEqualTo("InvalidArgument");
  }

  private static AttributeChanges withValueOf(int bytes) {
    return KeyHeaders.changes(request("PUT a/c/o", "x-amz-meta-n: " + "v".repeat(bytes)));
  }

  @Test
  void aGetMayReplaceStandardHeaders() {
    MultiMap headers =
        KeyHeaders.describe(
            request("GET a/c/o?response-content-type=a/b"),
            content(Map.of("x-object-meta-town", "é")));

    assertThat(headers.get("Content-Type")).isEqualTo("a/b");
    assertThat(headers.get("x-amz-meta-town")).isEqualTo("=?UTF-8?B?w6k=?=");
    assertThat(headers.get("x-object-meta-town")).isNull();
  }

  @Test
  void aReplacementCannotAddAHeader() {
    S3Request request = request("GET a/c/o?response-expires=0%0D%0ASet-Cookie:x");

    assertThat(code(() -> KeyHeaders.describe(request, content(Map.of()))))
        .isEqualTo("InvalidArgument");
  }
}
