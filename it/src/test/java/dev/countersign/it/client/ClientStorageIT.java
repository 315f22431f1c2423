package dev.countersign.it.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.client.Body;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException.Kind;
import dev.countersign.client.Entry;
import dev.countersign.client.Guards;
import dev.countersign.client.Request;
import dev.countersign.client.Storage;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Guard;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClientStorageIT extends ClientTest {
  private static final List<String> ODD_NAMES =
      List.of(
          "a+b", "a b", "a%20b", "100%", "a;b", "a", "a/", "a/b", "a//b", "../d/x", "..", "./x",
          "/x", "a?b#c", "é😀\t");

  private final CountersignClient client = owner();
  private final Storage storage = client.storage();

  @Test
  void oddNamesReachTheCpUnchanged() throws IOException {
    for (String container : List.of("from", "copied", "moved")) {
      storage.makeContainer(at(container));
    }
    for (String name : ODD_NAMES) {
      storage.put(at("from/" + name), Body.of(name.getBytes(UTF_8)));
      storage.copy(at("from/" + name), at("copied/" + name));
      storage.move(at("copied/" + name), at("moved/" + name));
      storage.delete(at("from/" + name));
    }
    assertThat(names("moved", true)).containsExactlyInAnyOrderElementsOf(ODD_NAMES);
    assertThat(names("from", true)).isEmpty();
    assertThat(names("copied", true)).isEmpty();
    for (String name : ODD_NAMES) {
      assertThat(read(storage, "moved/" + name)).isEqualTo(name);
    }
    assertThat(names("moved/a+", true)).containsExactly("a+b");
    assertThat(names("moved/a/", false)).containsExactly("a/", "a//", "a/b");
  }

  @Test
  void guardsKeepOddNamesToo() throws IOException {
    Guard guard = new Guard(Guard.Require.ANY, List.of(admitting().allows("read", 1)));
    for (String name : ODD_NAMES) {
      assertThat(client.guards().put(at("c/" + name), guard)).as(name).isTrue();
    }
    List<Guards.Guarded> listed = new ArrayList<>();
    client.guards().list(at(""), listed::add);
    assertThat(listed)
        .containsExactlyInAnyOrderElementsOf(
            ODD_NAMES.stream().map(name -> new Guards.Guarded(at("c/" + name), guard)).toList());
  }

  @Test
  void pagesThroughGuards() throws IOException {
    Guard guard = new Guard(Guard.Require.ANY, List.of(admitting().allows("read", 1)));
    for (int i = 0; i < 101; i++) {
      client.guards().put(at("c/+ " + i), guard);
    }
    List<Guards.Guarded> listed = new ArrayList<>();
    client.guards().list(at(""), listed::add);
    assertThat(listed).hasSize(101).doesNotHaveDuplicates();
  }

  @Test
  void pagesThroughAListingWhosePageEndsInAFolder() throws IOException {
    storage.makeContainer(at("many"));
    IntStream.range(0, 1002)
        .parallel()
        .forEach(
            i ->
                Testbed.unchecked(
                    () -> storage.put(at("many/%04d +/x".formatted(i)), Body.of(new byte[0]))));
    assertThat(names("many", false)).hasSize(1002).doesNotHaveDuplicates().endsWith("1001 +/");
    assertThat(names("many", true)).hasSize(1002).doesNotHaveDuplicates().endsWith("1001 +/x");
  }

  @Test
  void aSourceThatFailsHalfWayLeavesTheOldObject() throws IOException {
    InputStream broken = InputStream.nullInputStream();
    broken.close();
    Body body =
        Body.once(
            new SequenceInputStream(new ByteArrayInputStream(new byte[200_000]), broken),
            Body.UNKNOWN_LENGTH);
    assertThatThrownBy(() -> storage.put(at("c/o"), body)).hasMessage("Stream closed");
    assertThat(read(storage, "c/o")).isEqualTo("hello");
  }

  @Test
  void aSourceThatChangesLeavesTheOldObject() throws IOException {
    AtomicInteger openings = new AtomicInteger();
    Body body =
        Body.repeatable(
            () -> new ByteArrayInputStream(new byte[] {(byte) openings.incrementAndGet()}), 1);
    assertFails(Kind.CORRUPT, () -> storage.put(at("c/o"), body));
    assertThat(read(storage, "c/o")).isEqualTo("hello");
  }

  @Test
  void readsBothKindsOfLargeObject() throws IOException {
    account.put("/c/o2", " world");
    byte[] manifest = "[{\"path\":\"/c/o\"},{\"path\":\"/c/o2\"}]".getBytes(UTF_8);
    client
        .send(
            Request.of("PUT", URI.create(at("c/static") + "?multipart-manifest=put"))
                .withBody(Body.of(manifest)))
        .close();
    client
        .send(Request.of("PUT", at("c/dynamic").url()).withHeader("X-Object-Manifest", "c/o"))
        .close();
    assertThat(read(storage, "c/static")).isEqualTo("hello world");
    assertThat(read(storage, "c/dynamic")).isEqualTo("hello world");
  }

  @Test
  void theLowLevelCallCarriesHeadersAndReturnsAnyStatus() throws IOException {
    account.guard("/c", admitting().allows("read", 1));
    try (var answer =
        consumer()
            .build()
            .send(Request.of("GET", at("c/o").url()).withHeader("Range", "bytes=1-3"))) {
      assertThat(answer.status()).isEqualTo(206);
      assertThat(answer.headers().firstValue("Content-Range")).hasValue("bytes 1-3/5");
      assertThat(answer.body()).hasContent("ell");
    }
  }

  private List<String> names(String path, boolean recursive) throws IOException {
    List<Entry> entries = new ArrayList<>();
    storage.list(at(path), recursive, entries::add);
    return entries.stream().map(Entry::name).toList();
  }
}
