package dev.countersign.cp.door.forward;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.fuzz.Parsers.Parser;
import dev.countersign.protocol.PercentCoding;
import java.net.URI;
import java.util.List;

/** Forward auth's reading of a path, for fuzzing. */
public final class ForwardParsers {
  public static final List<Parser> ALL =
      List.of(
          new Parser("forwarded paths", ForwardParsers::path, List.of("/a/%C3%A9.b/c%20d/?x=1")));

  private ForwardParsers() {}

  /** An upstream that tidies the path, or decodes it again, must arrive at the same name. */
  private static void path(String text) {
    String path = OriginalRequest.parse("GET", "host", text).path();
    assertThat(URI.create(PercentCoding.encodePath(path)).normalize().getPath()).isEqualTo(path);
    assertThat(PercentCoding.decode(path)).isEqualTo(path);
  }
}
