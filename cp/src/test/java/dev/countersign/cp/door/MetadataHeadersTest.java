package dev.countersign.cp.door;

import static dev.countersign.cp.door.DoorFixtures.headers;
import static dev.countersign.cp.door.DoorFixtures.http;
import static dev.countersign.cp.door.DoorFixtures.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.Attributes;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MetadataHeadersTest {
  @Test
  void namesAreNormalizedAndRepeatedOnesJoined() {
    HttpServerRequest request =
        http("PUT", "X-Object-Meta-A_b: 1", "x-object-meta-a-B: 2", "Host: cp");

    assertThat(MetadataHeaders.read(request, Attributes::isKept))
        .isEqualTo(Map.of("x-object-meta-a-b", "1,2"));
  }

  @Test
  void aRemovalIsAnEmptyValueAndLosesToANewOne() {
    HttpServerRequest request =
        http(
            "POST",
            "X-Container-Meta-B: new",
            "X-Remove-Container-Meta-A: x",
            "X-Remove-Container-Meta-B: x",
            "X-Account-Meta-C: other");

    assertThat(MetadataHeaders.changes(request, "container"))
        .isEqualTo(Map.of("a", "", "b", "new"));
  }

  @Test
  void valuesTravelAsUtf8() {
    MultiMap sent = headers();

    MetadataHeaders.write(sent, "x-object-meta-", Map.of("home-town", "Zürich"));

    assertThat(sent.names()).containsExactly("X-Object-Meta-Home-Town");
    assertThat(sent.get("X-Object-Meta-Home-Town")).isEqualTo("ZÃ¼rich");
    assertThat(MetadataHeaders.text("h", "ZÃ¼rich")).isEqualTo("Zürich");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Zürich", "a\001b", "a\177b", "\357\277\277"})
  void aValueThatCouldNotBeSentBackIsRefused(String value) {
    assertThat(refusal(() -> MetadataHeaders.text("h", value))).startsWith("400 h ");
  }

  @Test
  void aValueHasAtMost8192Bytes() {
    assertThat(MetadataHeaders.text("h", "x".repeat(8192))).hasSize(8192);
    assertThat(refusal(() -> MetadataHeaders.text("h", "x".repeat(8193))))
        .isEqualTo("400 h is longer than 8192 bytes");
  }
}
