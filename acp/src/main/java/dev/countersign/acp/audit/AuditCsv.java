package dev.countersign.acp.audit;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.service.http.AnswerJson;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;

/** A page of the audit log as CSV. */
final class AuditCsv {
  static final String MEDIA_TYPE = "text/csv; charset=utf-8";

  private static final List<String> COLUMNS =
      List.of(
          "id",
          "time",
          "event",
          "outcome",
          "user",
          "method",
          "address",
          "policy",
          "revision",
          "level",
          "cp",
          "detail");

  private AuditCsv() {}

  static String of(List<AuditEntry> entries, boolean withHeading) {
    Stream<Stream<String>> rows = entries.stream().map(AuditCsv::cellsOf);
    return Stream.concat(withHeading ? Stream.of(COLUMNS.stream()) : Stream.empty(), rows)
        .map(row -> CSVFormat.RFC4180.format(row.toArray()) + "\r\n")
        .collect(Collectors.joining());
  }

  /** The columns have the names and values of the JSON answer's members. */
  private static Stream<String> cellsOf(AuditEntry entry) {
    JsonNode json = AnswerJson.of(entry);
    return COLUMNS.stream().map(column -> withoutFormula(json.path(column).asText()));
  }

  /** A spreadsheet would run a cell that starts like a formula. */
  private static String withoutFormula(String cell) {
    return cell.matches("(?s)[-=+@\\t\\r].*") ? "'" + cell : cell;
  }
}
