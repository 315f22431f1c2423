package dev.countersign.acp.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.service.http.AnswerJson;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class AuditEntryTest {
  private static final AuditEntry ENTRY =
      new AuditEntry(
          5,
          Instant.parse("2030-01-31T12:00:00Z"),
          "grant",
          "allowed",
          "=ann",
          "",
          "::1",
          null,
          2L,
          0,
          null,
          "");

  @Test
  void emptyMembersAreLeftOutButLevelZeroIsNot() {
    assertThat(AnswerJson.of(ENTRY))
        .hasToString(
            """
            {"id":5,"time":"2030-01-31T12:00:00Z","event":"grant","outcome":"allowed",\
            "user":"=ann","address":"::1","revision":2,"level":0}\
            """);
  }

  @Test
  void theCsvHasEveryColumnAndNoFormula() {
    assertThat(AuditCsv.of(List.of(ENTRY), true))
        .isEqualTo(
            """
            id,time,event,outcome,user,method,address,policy,revision,level,cp,detail\r
            5,2030-01-31T12:00:00Z,grant,allowed,'=ann,,::1,,2,0,,\r
            """);
  }
}
