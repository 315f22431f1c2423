package dev.countersign.cli.document;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentsTest {
  private static final String JSON =
      "{\n\"name\": \"Zoë 😀\",\n\"rules\": [{\"users\": [\"a\"], \"level\": 2, \"deny\": false}]\n}\n";
  private static final String YAML =
      "# finance\nname: Zoë 😀\nrules:\n  - users: [a]\n    level: 2\n    deny: False\n";

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsEveryUnicodeFormWithAnyLineEnding(String charset) {
    for (String text : List.of(JSON, YAML)) {
      for (String mark : List.of("", "\uFEFF")) {
        for (String ending : List.of("\n", "\r\n", "\r")) {
          byte[] saved = (mark + text.replace("\n", ending)).getBytes(Charset.forName(charset));
          assertThat(Documents.parse(saved, "-")).isEqualTo(Json.parse(JSON));
        }
      }
    }
  }

  @Test
  void guessesNoCodePage() {
    assertThatThrownBy(() -> Documents.parse(YAML.getBytes(ISO_8859_1), "p.yaml"))
        .hasMessage("line 2 is not valid UTF-8; save the file as UTF-8");
  }

  @Test
  void keepsWordsAndOddNumbersAsText() {
    assertThat(yaml("on: [no, on, off, y, 010, 0x10, 1.10, 1e3, 12:30, 2024-01-02, '7', 7]"))
        .isEqualTo(
            Json.parse(
                """
            {"on": ["no", "on", "off", "y", "010", "0x10", "1.10", "1e3", "12:30", "2024-01-02", "7", 7]}"""));
  }

  @Test
  void readsAliasesAndStrayDocumentMarkers() {
    assertThat(yaml("---\na: &team [x]\nb: *team\n---\n"))
        .isEqualTo(Json.parse("{\"a\":[\"x\"],\"b\":[\"x\"]}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          deny: true\\ndeny: false    | line 2, column 1: the key "deny" is repeated
          a: 1\\n---\\nb: 2           | line 3, column 1: a second document
          a: &x {b: 1}\\nc: {<<: *x}  | merge keys
          a: &x [*x]                  | no finished anchor
          a: !!set {b}                | tags are not read
          a: [1                       | malformed YAML
          a:\\n\\t- b                 | line 2, column 1
          - a                         | must hold one object
          '# nothing'                 | the file is empty
          """)
  void refusesYamlThatReadersDisagreeOn(String text, String complaint) {
    assertThatThrownBy(() -> yaml(text.translateEscapes()))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(complaint);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          p.json | {"a": [1,]}             | no comma before
          p.json | // note\\n{"a": 1}      | no comments
          p.json | ```json\\n{"a": 1}\\n``` | Markdown fence
          p.json | {“a”: 1}                | straight double quotes
          p.json | {"a": NaN}              | no NaN
          p.yaml | a:\\2401\\nb: 2         | no-break space
          """)
  void namesTheUsualSlips(String name, String text, String cause) {
    assertThatThrownBy(() -> Documents.parse(text.translateEscapes().getBytes(UTF_8), name))
        .hasMessageContainingAll("line ", cause);
  }

  @Test
  void refusesARepeatedJsonMember() {
    assertThatThrownBy(() -> Documents.parse("{\"a\":1,\"a\":2}".getBytes(UTF_8), "p.json"))
        .hasMessageContaining("Duplicate");
  }

  @Test
  void boundsSizeDepthAndExpansion() {
    assertThatThrownBy(() -> yaml("a: " + "x".repeat(Documents.MAX_BYTES)))
        .hasMessageContaining("larger than 1.0 MiB");
    assertThatThrownBy(() -> yaml("a: " + "[".repeat(100_000)))
        .hasMessageContaining("at most 16 deep");
    String doubling =
        IntStream.range(1, 60)
            .mapToObj(i -> "a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1))
            .collect(Collectors.joining());
    assertThatThrownBy(() -> yaml("a0: &a0 x\n" + doubling))
        .hasMessageContaining("at most 16 deep");
    String wide = "a: &a " + "x".repeat(100_000) + "\nb: [" + "*a, ".repeat(100) + "]";
    assertThatThrownBy(() -> yaml(wide))
        .hasMessageContaining("aliases make the document too large");
  }

  private static JsonNode yaml(String text) {
    return Documents.parse(text.getBytes(UTF_8), "p.yaml");
  }
}
