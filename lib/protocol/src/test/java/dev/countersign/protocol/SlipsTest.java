package dev.countersign.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlipsTest {
  private static final String ID = "c0de3d44ed2eaaf925220ccb2d8853d0";

  @ParameterizedTest
  @ValueSource(
      ints = {
        0x1B, 0xAD, 0x34F, 0x61C, 0x200B, 0x200D, 0x202E, 0x2066, 0x2800, 0x3164, 0xFE0F, 0xFEFF,
        0xE0041
      })
  void aCharacterWithNoShapeIsEscapedAsInJson(int character) {
    String name = "a" + Character.toString(character) + "b";
    assertThat(Invisibles.escaped(name)).matches("a(\\\\u[0-9a-f]{4})+b");
    assertThat(Json.parse('"' + Invisibles.escaped(name) + '"').asText()).isEqualTo(name);
    assertThat(Invisibles.removed(name)).isEqualTo("ab");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Zoë $1 \\ 日本語",
        "שלום",
        "\u0645\u06CC\u200C\u0631\u0648\u0645",
        "\uD83D\uDC69\u200D\uD83D\uDCBB",
        "\u2764\uFE0F\u200D\uD83D\uDD25",
        "1\uFE0F\u20E3"
      })
  void scriptsAndEmojiStayAsTheyAre(String name) {
    assertThat(Invisibles.escaped(name)).isEqualTo(name);
  }

  @ParameterizedTest
  @CsvSource({
    "/console/policies/ID, did you mean https://acp.example/policies/ID?",
    "/console/policies/ID/trial, did you mean https://acp.example/policies/ID?",
    "/policies/ID/grants, did you mean https://acp.example/policies/ID?",
    "/policies/ID., did you mean https://acp.example/policies/ID?",
    "/policies/C0DE3D44ED2EAAF925220CCB2D8853D0, did you mean https://acp.example/policies/ID?",
    "/policies/c0de3d44..., has 8 characters",
    "/console/policies/new, address of a page",
    "/console/policies, address of a page"
  })
  void aMiscopiedPolicyUriIsFound(String path, String complaint) {
    assertThat(PolicyAddresses.slipIn("https://acp.example" + path.replace("ID", ID)))
        .hasValueSatisfying(slip -> assertThat(slip).contains(complaint.replace("ID", ID)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/policies/" + ID,
        "/policies/" + ID + "0",
        "/policies/42",
        "/policies/finance",
        "/acl/c0de3d44"
      })
  void anotherProgramsUriPasses(String path) {
    assertThat(PolicyAddresses.slipIn("https://acp.example" + path)).isEmpty();
  }
}
