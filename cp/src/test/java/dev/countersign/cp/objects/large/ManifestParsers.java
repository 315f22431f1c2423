package dev.countersign.cp.objects.large;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.fuzz.Parsers.Parser;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.protocol.JsonInput;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** The check of an uploaded manifest, for fuzzing. */
public final class ManifestParsers {
  private static final Name SEGMENT = new Name("a", "c", "s");
  private static final ObjectInfo STORED =
      new ObjectInfo(SEGMENT, "v", 10, "e", Instant.EPOCH, AttributeChanges.none().forNew(SEGMENT));

  public static final List<Parser> ALL =
      List.of(
          new Parser(
              "manifests",
              ManifestParsers::manifest,
              List.of(
                  "[{\"path\": \"/c/s\", \"etag\": \"e\", \"size_bytes\": 10, \"range\": \"2-5\"}, {\"data\": \"YQ==\"}, {\"path\": \"c/s\", \"etag\": null}]")));

  private ManifestParsers() {}

  private static void manifest(String text) {
    List<JsonInput> entries =
        JsonInput.parse(text.getBytes(ISO_8859_1)).list(0, Integer.MAX_VALUE, entry -> entry);
    Manifest manifest =
        ManifestCheck.compare(entries, SEGMENT.withObject("m"), Map.of(SEGMENT, STORED));
    assertThat(Manifest.fromStored("a", manifest.toStored()).whole()).isEqualTo(manifest.whole());
    assertThat(manifest.stored()).allMatch(segment -> segment.range().end() <= STORED.size());
  }
}
