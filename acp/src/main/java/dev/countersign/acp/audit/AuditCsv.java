package dev.countersign.acp.audit;

import com.fasterxml.jackson.databind.JsonNode;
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

  static String of(JsonNode page, boolean withHeading) {
    Stream<Stream<String>> rows =
        page.path("events")
            .valueStream()
            .map(event -> COLUMNS.stream().map(column -> inert(event.path(column).asText())));
    return Stream.concat(withHeading ? Stream.of(COLUMNS.stream()) : Stream.empty(), rows)
        .map(row -> CSVFormat.RFC4180.format(row.toArray()) + "\r\n")
        .collect(Collectors.joining());
  }

  /** A spreadsheet would run a cell that starts like a formula. */
  private static String inert(String cell) {
    return cell.matches("(?s)[-=+@\\t\\r].*") ? "'" + cell : cell;
  }
}
