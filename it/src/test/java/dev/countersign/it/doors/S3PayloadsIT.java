package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Checksums;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Signed.Mode;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import io.restassured.response.Response;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import software.amazon.awssdk.checksums.DefaultChecksumAlgorithm;
import software.amazon.awssdk.checksums.spi.ChecksumAlgorithm;

@FullSuite
class S3PayloadsIT {
  private static final String CONTENT = "0123456789".repeat(20_000) + "the end";

  private final String bucket = Testbed.unique("b");

  static Stream<Arguments> modes() {
    return Stream.of(Stores.Kind.values())
        .flatMap(
            store ->
                Stream.of(
                    Arguments.of(store, Mode.HASHED, null, "XAmzContentSHA256Mismatch"),
                    Arguments.of(store, Mode.UNSIGNED, DefaultChecksumAlgorithm.SHA1, "BadDigest"),
                    Arguments.of(store, Mode.SIGNED_CHUNKS, null, "SignatureDoesNotMatch"),
                    Arguments.of(
                        store,
                        Mode.SIGNED_CHUNKS,
                        DefaultChecksumAlgorithm.SHA256,
                        "SignatureDoesNotMatch"),
                    Arguments.of(
                        store, Mode.UNSIGNED_CHUNKS, DefaultChecksumAlgorithm.CRC32, "BadDigest"),
                    Arguments.of(
                        store,
                        Mode.UNSIGNED_CHUNKS,
                        DefaultChecksumAlgorithm.CRC32C,
                        "BadDigest")));
  }

  @ParameterizedTest
  @MethodSource("modes")
  void aGoodBodyIsStoredBareAndABadOneLeavesTheOldObject(
      Stores.Kind store, Mode mode, ChecksumAlgorithm checksum, String error) {
    Account account = Stores.account(store);
    String path = account.put("/" + bucket + "/o", "old");
    Signed put =
        Signed.of(
            account.cp(),
            S3Door.ofOwner(account),
            "PUT",
            "/" + bucket + "/o",
            Map.of(),
            CONTENT,
            mode,
            checksum);

    assertThat(put.withBody(body -> body.replace("the end", "THE END")).send().body())
        .contains("<Code>" + error + "</Code>");
    assertThat(account.asOwner().get(path).asString()).isEqualTo("old");

    assertThat(put.send().status()).isEqualTo(200);
    Response stored = account.asOwner().get(path);
    assertThat(stored.header("ETag")).isEqualTo(Checksums.md5(CONTENT));
    assertThat(stored.header("Content-Encoding")).isNull();
  }

  @Test
  void aTrailerIsSignedTooAndCannotBeLeftOff() {
    Account account = Stores.account(Stores.Kind.LOCAL);
    account.container(bucket);
    Signed put =
        Signed.of(
            account.cp(),
            S3Door.ofOwner(account),
            "PUT",
            "/" + bucket + "/o",
            Map.of(),
            "hello",
            Mode.SIGNED_CHUNKS,
            DefaultChecksumAlgorithm.CRC32);

    assertThat(
            put.withBody(body -> body.replaceFirst("(trailer-signature:).{8}", "$100000000"))
                .send()
                .body())
        .contains("SignatureDoesNotMatch");
    assertThat(
            put.withBody(body -> body.replace("checksum-crc32", "checksum-other")).send().status())
        .isIn(400, 403);
    account.asOwner().get(account.path("/" + bucket + "/o")).then().statusCode(404);
  }

  /** The value is the check value in the catalogue of CRCs, 0xae8b14860a799888. */
  @Test
  void crc64NvmeIsChecked() {
    Account account = Stores.account(Stores.Kind.LOCAL);
    account.container(bucket);
    Map<String, String> checksum = Map.of("x-amz-checksum-crc64nvme", "rosUhgp5mIg=");
    S3Door door = S3Door.ofOwner(account);

    assertThat(
            Signed.of(account.cp(), door, "PUT", "/" + bucket + "/o", checksum, "123456789")
                .send()
                .header("x-amz-checksum-crc64nvme"))
        .isEqualTo("rosUhgp5mIg=");
    assertThat(
            Signed.of(account.cp(), door, "PUT", "/" + bucket + "/o", checksum, "123456780")
                .send()
                .body())
        .contains("BadDigest");
  }
}
