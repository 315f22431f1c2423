package dev.countersign.cp.objects.large;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Version;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ManifestTest {
  private static final String STORED =
      """
      [{"name":"/c/é😀\\"","bytes":10,"hash":"abc","content_type":"a/b","last_modified":"2030-01-31T12:00:00.000000"},\
      {"data":"aGk="},\
      {"name":"/c/inner","bytes":10,"hash":"def","content_type":"a/b","last_modified":"2030-01-31T12:00:00.000000",\
      "sub_slo":true,"range":"2-4"}]""";

  private final Manifest manifest =
      new Manifest(
          List.of(
              segment("é😀\"", "abc", ByteRange.all(10), false),
              new Segment.Inline(Buffer.buffer("hi")),
              segment("inner", "def", new ByteRange(2, 3), true)));

  @Test
  void theStoredFormNeverChanges() {
    assertThat(manifest.toStored()).isEqualTo(STORED.getBytes(UTF_8));
    assertThat(Manifest.fromStored("a", STORED.getBytes(UTF_8))).isEqualTo(manifest);
  }

  @Test
  void theRawFormIsWhatAClientWouldUpload() {
    assertThat(new String(manifest.toRaw(), UTF_8))
        .isEqualTo(
            """
            [{"path":"/c/é😀\\"","etag":"abc","size_bytes":10},{"data":"aGk="},\
            {"path":"/c/inner","etag":"def","size_bytes":10,"range":"2-4"}]""");
  }

  private static Segment segment(String name, String etag, ByteRange range, boolean nested) {
    return new Segment.Stored(
        new Name("a", "c", name),
        Optional.of(Version.NULL_ID),
        10,
        etag,
        range,
        nested,
        "a/b",
        Instant.parse("2030-01-31T12:00:00Z"));
  }
}
