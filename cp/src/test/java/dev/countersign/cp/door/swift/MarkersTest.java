package dev.countersign.cp.door.swift;

import static dev.countersign.cp.door.DoorFixtures.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.service.http.Query;
import org.junit.jupiter.api.Test;

class MarkersTest {
  @Test
  void aNulBecomesTheLowestCharacterThatAStoreTakes() {
    Query query = Markers.parse("marker=a%00&end_marker=b%00c%00&prefix=100%2500");

    assertThat(query.get("marker")).isEqualTo("a\1");
    assertThat(query.get("end_marker")).isEqualTo("b\1");
    assertThat(query.get("prefix")).isEqualTo("100%00");
  }

  @Test
  void noOtherParameterMayHoldOne() {
    assertThat(refusal(() -> Markers.parse("marker=a&prefix=b%00"))).startsWith("400");
  }
}
