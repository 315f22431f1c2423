package dev.countersign.cp.door.s3.versions;

import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.store.Retention;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Json;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VersioningXmlTest {
  @ParameterizedTest
  @CsvSource({
    "'', MalformedXML",
    "<Status>enabled</Status>, MalformedXML",
    "<Status>Enabled</Status><Status>Suspended</Status>, MalformedXML",
    "<Status>Enabled</Status><ExcludeFolders>true</ExcludeFolders>, MalformedXML",
    "<Status>Enabled</Status><MfaDelete>Enabled</MfaDelete>, NotImplemented"
  })
  void aStatusThatWouldNotBeKeptIsRefused(String members, String code) {
    assertThat(code(() -> VersioningXml.statusChange(xml(members)))).isEqualTo(code);
  }

  @Test
  void aStatusMayBeSpreadOverLines() {
    Element body = xml("\n <Status>\n Enabled\n </Status>\n <MfaDelete>Disabled</MfaDelete>\n");
    assertThat(VersioningXml.statusChange(body).apply(Versioning.OFF).isEnabled()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "<Mode>GOVERNANCE</Mode>, MalformedXML",
    "<Mode>governance</Mode><Days>1</Days>, MalformedXML",
    "<Mode>GOVERNANCE</Mode><Days>1</Days><Years>1</Years>, MalformedXML",
    "<Mode>GOVERNANCE</Mode><Days>one</Days>, MalformedXML",
    "<Mode>GOVERNANCE</Mode><Days>0</Days>, InvalidRetentionPeriod",
    "<Mode>GOVERNANCE</Mode><Days>36501</Days>, InvalidRetentionPeriod",
    "<Mode>GOVERNANCE</Mode><Years>-1</Years>, InvalidRetentionPeriod",
    "<Mode>COMPLIANCE</Mode><Years>101</Years>, InvalidRetentionPeriod"
  })
  void aBadDefaultRetentionIsRefused(String members, String code) {
    assertThat(code(() -> VersioningXml.defaultRetention(lock(members)))).isEqualTo(code);
  }

  @ParameterizedTest
  @CsvSource({"Days, 36500", "Years, 100"})
  void aDefaultRetentionIsReportedAsItWasSet(String unit, int count) {
    Element body = lock("<Mode>COMPLIANCE</Mode><%s>%d</%1$s>".formatted(unit, count));
    Versioning locked = Versioning.OFF.enabled().locked(VersioningXml.defaultRetention(body));
    assertThat(VersioningXml.ofLock(locked).at("/Rule/DefaultRetention"))
        .isEqualTo(Json.object().put("Mode", "COMPLIANCE").put(unit, count));
  }

  @Test
  void objectLockCannotBeTurnedOff() {
    Element body = xml("<ObjectLockEnabled>Disabled</ObjectLockEnabled>");
    assertThat(code(() -> VersioningXml.defaultRetention(body))).isEqualTo("MalformedXML");
  }

  @Test
  void aRetentionHasAModeAndADateOrNeither() {
    String mode = "<Mode>GOVERNANCE</Mode>";
    String date = "<RetainUntilDate>2031-01-31T02:00:00.5+02:00</RetainUntilDate>";
    assertThat(VersioningXml.retention(xml(mode + date)))
        .contains(
            new Retention(Retention.Mode.GOVERNANCE, Instant.parse("2031-01-31T00:00:00.500Z")));
    assertThat(VersioningXml.retention(xml(""))).isEmpty();
    for (String members : List.of(mode, date, mode + date.replace("+02:00", ""))) {
      assertThat(code(() -> VersioningXml.retention(xml(members)))).isEqualTo("MalformedXML");
    }
  }

  @Test
  void aLegalHoldIsOnOrOff() {
    assertThat(VersioningXml.legalHold(xml("<Status>ON</Status>"))).isTrue();
    assertThat(VersioningXml.legalHold(xml("<Status>OFF</Status>"))).isFalse();
    assertThat(code(() -> VersioningXml.legalHold(xml("")))).isEqualTo("MalformedXML");
  }

  private static Element lock(String rule) {
    return xml(
        "<ObjectLockEnabled>Enabled</ObjectLockEnabled><Rule><DefaultRetention>%s</DefaultRetention></Rule>"
            .formatted(rule));
  }

  private static Element xml(String members) {
    return Element.parse(("<Root>" + members + "</Root>").getBytes(UTF_8));
  }
}
