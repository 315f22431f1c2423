package dev.countersign.cp.door.webdav;

import static dev.countersign.cp.door.DoorFixtures.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IfHeaderTest {
  @Test
  void aUrlAppliesToTheListsThatFollowIt() {
    IfHeader header = IfHeader.parse("</dav/a/c> (<urn:x> [\"e\"]) (not <urn:y>) </dav/a/d> ([f])");

    assertThat(header.alternatives())
        .map(IfHeader.Alternative::url)
        .containsExactly("/dav/a/c", "/dav/a/c", "/dav/a/d");
    assertThat(header.alternatives())
        .map(IfHeader.Alternative::namesAnEtag)
        .containsExactly(true, false, true);
    assertThat(header.tokens()).containsExactlyInAnyOrder("urn:x", "urn:y");
  }

  @ParameterizedTest
  @CsvSource({
    "(<held>), true",
    "(<other>), false",
    "(Not <other>), true",
    "([\"e\"]), true",
    "([\"f\"]), false",
    "(<held> [\"e\"]), true",
    "(<held> Not [\"e\"]), false"
  })
  void aListHoldsIfAllOfItsConditionsDo(String header, boolean holds) {
    assertThat(IfHeader.parse(header).alternatives().get(0).holds("held"::equals, Optional.of("e")))
        .isEqualTo(holds);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"()", "(<a>", "<a>", "[e]", "(Not)", "(Not Not <a>)", "((<a>))", "(<a>) rest"})
  void aMalformedHeaderIsRefused(String header) {
    assertThat(refusal(() -> IfHeader.parse(header))).startsWith("400 the If header is malformed");
  }

  @Test
  void thereMayBe64Conditions() {
    assertThat(IfHeader.parse("(<a>)".repeat(64)).alternatives()).hasSize(64);
    assertThat(refusal(() -> IfHeader.parse("(<a>)".repeat(65)))).startsWith("400");
  }
}
