package dev.countersign.it.swift;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Transfers that are refused early, cut short, or slower than their token. */
@FullSuite
class StreamingIT extends SwiftTest {
  private static final int MIB = 1 << 20;

  private final String object = account.put("/c/o", "old");

  @Test
  void aGibibyteWithoutATokenIsRefusedBeforeItIsSent() {
    Consumer.of(account, "/c", "write");
    try (RawHttp raw = cp.raw()) {
      RawHttp.Answer answer =
          raw.head("PUT " + object, "Content-Length: " + 1024 * MIB, "Expect: 100-continue").read();

      assertThat(answer.status()).isEqualTo(401);
      assertThat(answer.header("WWW-Authenticate")).startsWith("Countersign");
      assertThat(answer.header("Connection")).isEqualTo("close");
    }
  }

  @Test
  void aClientThatSendsItsWholeBodyFirstSeesTheRefusalAndGoesOn() {
    try (RawHttp raw = cp.raw()) {
      // More than the heap, and yet sent well within the 30 s for which a refused body is read.
      raw.head("PUT " + object, "Content-Length: " + 260 * MIB);
      byte[] mebibyte = new byte[MIB];
      IntStream.range(0, 260).forEach(i -> raw.send(mebibyte));

      assertThat(raw.read().status()).isEqualTo(401);
      assertThat(raw.head("GET " + object, sessionHeader()).read().body()).isEqualTo("old");
    }
  }

  @Test
  void aPermittedUploadIsAskedToContinue() {
    try (RawHttp raw = cp.raw()) {
      assertThat(
              raw.head(
                      "PUT " + object,
                      sessionHeader(),
                      "Transfer-Encoding: chunked",
                      "Expect: 100-continue")
                  .read()
                  .status())
          .isEqualTo(100);
      assertThat(raw.send("2\r\nne\r\n1\r\nw\r\n0\r\n\r\n").read().status()).isEqualTo(201);
    }
    assertThat(text("/c/o")).isEqualTo("new");
  }

  @ParameterizedTest
  @CsvSource({
    "Content-Length: 5368709122,100",
    "Content-Length: 5368709123,413",
    "Accept: */*,411"
  })
  void anUploadsLengthIsCheckedFirst(String header, int status) {
    try (RawHttp raw = cp.raw()) {
      assertThat(
              raw.head("PUT " + object, sessionHeader(), header, "Expect: 100-continue")
                  .read()
                  .status())
          .isEqualTo(status);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Content-Length: 8000000", "Transfer-Encoding: chunked"})
  void aCutUploadLeavesTheOldObjectAndNoFile(String framing) {
    Path incoming = cp.dataDir().resolve("incoming");
    try (RawHttp raw = cp.raw()) {
      raw.head("PUT " + object, sessionHeader(), framing)
          .send("700000\r\n")
          .send(new byte[4 * MIB]);
      await().untilAsserted(() -> assertThat(incoming).isNotEmptyDirectory());
    }

    await().untilAsserted(() -> assertThat(incoming).isEmptyDirectory());
    assertThat(text("/c/o")).isEqualTo("old");
  }

  @Test
  void aBrokenChunkStoresNothing() throws IOException {
    try (RawHttp raw = cp.raw()) {
      raw.head("PUT " + object, sessionHeader(), "Transfer-Encoding: chunked")
          .send("2\r\nne\r\nzz\r\nw\r\n0\r\n\r\n");
      assertThat(new String(raw.input().readAllBytes(), ISO_8859_1)).doesNotContain(" 201 ");
    }
    assertThat(text("/c/o")).isEqualTo("old");
  }

  @Test
  void abandonedDownloadsGiveBackTheirFiles() {
    Needs.that(
        Files.isDirectory(Path.of("/proc/self/fd")), "open files cannot be counted without /proc");
    upload(new byte[32 * MIB]);

    for (int batch = 0; batch < 10; batch++) {
      List<RawHttp> clients =
          Stream.generate(() -> cp.raw().head("GET " + object, sessionHeader())).limit(20).toList();
      clients.forEach(RawHttp::readHead);
      assertThat(openBlobs()).isGreaterThanOrEqualTo(20);
      clients.forEach(RawHttp::close);
    }

    await().until(() -> openBlobs() == 0);
  }

  @Test
  void aDownloadOutlastsItsTokenAndItsObject() throws IOException {
    byte[] content = new byte[32 * MIB];
    new Random(1).nextBytes(content);
    upload(content);
    Consumer consumer = Consumer.of(account, "/c", "read");
    consumer.policy().edit(consumer.user().atLevel(1, 2));
    String token = cp.token(consumer.user(), consumer.policy(), "read", object);

    try (RawHttp raw = cp.raw()) {
      assertThat(raw.head("GET " + object, "X-Auth-Token: " + token).readHead().status())
          .isEqualTo(200);
      await().until(() -> cp.withTokens(token).head(object).statusCode() == 401);
      account.put("/c/o", "replaced");

      assertThat(Arrays.equals(raw.input().readNBytes(content.length), content)).isTrue();
      assertThat(raw.head("GET " + object, "X-Auth-Token: " + token).read().status())
          .isEqualTo(401);
    }
  }

  private void upload(byte[] content) {
    try (RawHttp raw = cp.raw()) {
      assertThat(
              raw.head("PUT " + object, sessionHeader(), "Content-Length: " + content.length)
                  .send(content)
                  .read()
                  .status())
          .isEqualTo(201);
    }
  }

  private long openBlobs() {
    return Stream.of(Path.of("/proc/" + cp.pid() + "/fd").toFile().listFiles())
        .filter(handle -> Testbed.unchecked(handle::getCanonicalPath).contains("/blobs/"))
        .count();
  }
}
