package dev.countersign.cp.door.swift;

import static dev.countersign.cp.door.DoorFixtures.refusal;
import static dev.countersign.cp.door.swift.SwiftFixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormatTest {
  @ParameterizedTest
  @CsvSource({"JSON, JSON", "xml, XML", "yaml, TEXT"})
  void theParameterOverrulesAccept(String parameter, Format expected) {
    assertThat(Format.ofListing(request("GET a?format=" + parameter, "Accept: text/xml")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''|TEXT",
        "*/*|TEXT",
        "application/*|JSON",
        "Text/XML|TEXT_XML",
        "*/*, application/xml|XML",
        "text/plain;q=0.1, application/json;q=0.2|JSON",
        "text/html, *; q=.2, */*; q=.2|TEXT"
      })
  void theBestAcceptedTypeWins(String accept, Format expected) {
    assertThat(Format.ofListing(request("GET a", "Accept: " + accept))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"image/png, 406", "text/plain;q=0, 406", "json, 400"})
  void anAcceptThatCannotBeMetIsRefused(String accept, String status) {
    assertThat(refusal(() -> Format.ofListing(request("GET a", "Accept: " + accept))))
        .startsWith(status);
  }
}
