package dev.countersign.client;

import static dev.countersign.client.Mock.answer;
import static dev.countersign.client.Mock.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StorageTest {
  private static final String MD5_OF_HELLO = "5d41402abc4b2a76b9719d911017c592";

  private final Mock cp = new Mock();
  private final Storage storage = CountersignClient.builder().build().storage();
  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void writeOldFile() throws IOException {
    file = Files.writeString(folder.resolve("file"), "old");
  }

  @AfterEach
  void stop() {
    cp.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {MD5_OF_HELLO, '"' + MD5_OF_HELLO + '"', "W/\"" + MD5_OF_HELLO + '"'})
  void replacesAFileAndKeepsItPrivate(String etag) throws IOException {
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    cp.on("v1", exchange -> answer(exchange, 200, "hello", "ETag", etag));
    assertThat(storage.get(cp.object("o"), file, Progress.NONE)).isEqualTo(5);
    assertThat(file).hasContent("hello");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @ParameterizedTest
  @ValueSource(strings = {MD5_OF_HELLO, '"' + MD5_OF_HELLO + '"', ""})
  void keepsTheOldFileWhenTheMd5IsWrong(String etag) {
    cp.on("v1", exchange -> answer(exchange, 200, "jello", "ETag", etag));
    assertDownloadLosesNothing(Kind.CORRUPT);
  }

  @Test
  void keepsTheOldFileWhenALargeObjectBreaksOff() {
    cp.on(
        "v1",
        exchange -> {
          exchange.getResponseHeaders().add("X-Static-Large-Object", "True");
          exchange.sendResponseHeaders(200, 100);
          exchange.getResponseBody().write(new byte[10]);
          exchange.getResponseBody().flush();
          throw new IOException("cut");
        });
    assertDownloadLosesNothing(Kind.UNAVAILABLE);
  }

  @Test
  void takesNoPartForTheWhole() {
    cp.on("v1", exchange -> answer(exchange, 206, "hello", "ETag", MD5_OF_HELLO));
    assertDownloadLosesNothing(Kind.UNTRUSTED);
  }

  @ParameterizedTest
  @CsvSource({"X-Static-Large-Object, True", "X-Object-Manifest, segments/o"})
  void takesALargeObjectsEtagForNoMd5(String header, String value) throws IOException {
    cp.on(
        "v1",
        exchange ->
            answer(exchange, 200, "joined", "ETag", '"' + MD5_OF_HELLO + '"', header, value));
    storage.get(cp.object("o"), file, Progress.NONE);
    assertThat(file).hasContent("joined");
  }

  @Test
  void statesAnUploadsMd5AndChecksTheOneThatComesBack() {
    AtomicReference<String> stated = new AtomicReference<>();
    cp.on(
        "v1",
        exchange -> {
          stated.set(exchange.getRequestHeaders().getFirst("ETag"));
          answer(exchange, 201, "", "ETag", "0".repeat(32));
        });
    assertFails(Kind.CORRUPT, () -> storage.put(cp.object("o"), Body.of("hello".getBytes(UTF_8))));
    assertThat(stated).hasValue(MD5_OF_HELLO);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{\"name\":\"other/x\",\"bytes\":1}]",
        "[{\"name\":\"dir/b\",\"bytes\":1},{\"name\":\"dir/a\",\"bytes\":1}]",
        "[{\"name\":\"dir/\\u0000\",\"bytes\":1}]",
        "[{\"name\":\"dir/a\",\"bytes\":-1}]",
        "{}",
        "<html>"
      })
  void believesNoMalformedListing(String page) {
    cp.on("v1", exchange -> answer(exchange, 200, page));
    List<Entry> seen = new ArrayList<>();
    assertFails(Kind.UNTRUSTED, () -> storage.list(cp.object("dir/"), true, seen::add));
    assertThat(seen).isEmpty();
  }

  @Test
  void isRefusedBeforeItHashesAHugeFile() {
    cp.on("tokens", exchange -> answer(exchange, 403, ""));
    Body huge =
        Body.repeatable(
            () -> {
              throw new IOException("it was read");
            },
            1L << 30);
    assertFails(Kind.DENIED, () -> storage.put(cp.object("o"), huge));
  }

  @Test
  void stopsAListingThatIgnoresItsMarker() {
    ArrayNode page = Json.array();
    IntStream.range(0, Listing.PAGE_SIZE)
        .forEach(i -> page.addObject().put("name", "%04d".formatted(i)).put("bytes", 0));
    cp.on("v1", exchange -> answer(exchange, 200, page));
    assertFails(Kind.UNTRUSTED, () -> storage.list(cp.object(""), true, entry -> {}))
        .hasMessageContaining("out of order");
    assertThat(cp.requests).hasSize(2).last().asString().endsWith("&marker=0999");
  }

  private void assertDownloadLosesNothing(Kind kind) {
    assertFails(kind, () -> storage.get(cp.object("o"), file, Progress.NONE));
    assertThat(file).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("file");
  }
}
