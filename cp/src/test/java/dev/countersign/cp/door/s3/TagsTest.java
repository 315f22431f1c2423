package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static dev.countersign.cp.door.s3.S3Fixtures.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.xml.Element;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TagsTest {
  @Test
  void theHeaderIsAQuery() {
    assertThat(inHeader("a+b=c%2Fd&bare&%C3%A9=1=2&"))
        .isEqualTo(Map.of("a b", "c/d", "bare", "", "é", "1=2"));
    assertThat(code(() -> inHeader("a=%zz"))).isEqualTo("InvalidArgument");
  }

  @Test
  void theLimitsAreS3s() {
    assertThat(inHeader("k".repeat(128) + "=" + "v".repeat(256))).hasSize(1);
    assertThat(inHeader("0&1&2&3&4&5&6&7&8&9")).hasSize(10);
    assertThat(
            List.of(
                "k".repeat(129),
                "k=" + "v".repeat(257),
                "0&1&2&3&4&5&6&7&8&9&10",
                "=v",
                "k=1&k=2",
                "aws:k=v",
                "k=%00",
                "k=%3C",
                "k=%ff"))
        .allSatisfy(header -> assertThat(code(() -> inHeader(header))).isEqualTo("InvalidTag"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "<TagSet/><TagSet/>",
        "<TagSet><Label/></TagSet>",
        "<TagSet><Tag><Key>k</Key></Tag></TagSet>"
      })
  void anotherShapeIsMalformed(String inside) {
    Element xml = Element.parse(("<Tagging>" + inside + "</Tagging>").getBytes(UTF_8));
    assertThat(code(() -> Tags.inXml(xml, 10))).isEqualTo("MalformedXML");
  }

  private static Map<String, String> inHeader(String header) {
    return Tags.inHeader(request("PUT a/c/o", "x-amz-tagging: " + header));
  }
}
