package dev.countersign.acp.authn.local;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.identity.Names;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Text;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Users from CSV, as spreadsheets save it. Rows are numbered as the spreadsheet shows them. */
final class UserCsv {
  static final int MAX_BYTES = 4 << 20;
  private static final int MAX_USERS = 10_000;
  private static final int MAX_PASSWORDS = 500;
  private static final int MAX_ERRORS = 100;
  private static final int MAX_ROWS_ABOVE_HEADING = 10;
  private static final String ATTRIBUTE = "attribute.";
  private static final List<String> COLUMNS =
      List.of("name", "password", "groups", "roles", "disabled");

  @RegisterForReflection
  record RowError(long row, String error) implements Answer {}

  private final Map<String, UserEdit> users = new LinkedHashMap<>();
  private final List<RowError> errors = new ArrayList<>();
  private final List<String> heading;

  private UserCsv(List<String> heading) {
    this.heading = heading;
  }

  /** Every user by name, or else a failure that lists the wrong rows. */
  static Map<String, UserEdit> read(String text) {
    for (char delimiter : new char[] {',', ';', '\t', '|'}) {
      try (CSVParser parser =
          CSVParser.parse(
              text,
              CSVFormat.EXCEL
                  .builder()
                  .setDelimiter(delimiter)
                  .setLenientEof(false)
                  .setTrailingData(false)
                  .setIgnoreSurroundingSpaces(true)
                  .get())) {
        Iterator<CSVRecord> rows = parser.iterator();
        Optional<List<String>> heading = findHeading(rows);
        if (heading.isPresent()) {
          return new UserCsv(heading.get()).readRows(rows);
        }
      } catch (IOException | UncheckedIOException e) {
        throw new InvalidInputException(
            "the CSV has a quote that is out of place: "
                + Text.abridged(String.valueOf(e.getMessage()).replaceFirst(".*Exception: ", "")));
      }
    }
    throw new InvalidInputException("the CSV needs a heading row with the column \"name\"");
  }

  /** A title, blank rows or Excel's sep= line may come first. */
  private static Optional<List<String>> findHeading(Iterator<CSVRecord> rows) {
    try {
      for (int i = 0; i <= MAX_ROWS_ABOVE_HEADING && rows.hasNext(); i++) {
        List<String> cells = rows.next().stream().map(UserCsv::columnName).toList();
        if (cells.contains("name")) {
          return Optional.of(checked(cells));
        }
      }
      return Optional.empty();
    } catch (UncheckedIOException anotherDelimiter) {
      return Optional.empty();
    }
  }

  private static String columnName(String cell) {
    String name = trimmed(cell);
    return name.regionMatches(true, 0, ATTRIBUTE, 0, ATTRIBUTE.length())
        ? ATTRIBUTE + name.substring(ATTRIBUTE.length())
        : name.toLowerCase(Locale.ROOT);
  }

  private static List<String> checked(List<String> columns) {
    Set<String> seen = new HashSet<>();
    for (String column : columns) {
      if (!column.isEmpty()
          && (!seen.add(column) || !(COLUMNS.contains(column) || column.startsWith(ATTRIBUTE)))) {
        throw new InvalidInputException(
            "the column \"%s\" is unknown or repeated; there are: %s and %sNAME"
                .formatted(Text.abridged(column), String.join(", ", COLUMNS), ATTRIBUTE));
      }
    }
    return columns;
  }

  private Map<String, UserEdit> readRows(Iterator<CSVRecord> rows) {
    while (rows.hasNext() && errors.size() < MAX_ERRORS && users.size() <= MAX_USERS) {
      CSVRecord row = rows.next();
      try {
        if (!row.stream().allMatch(cell -> trimmed(cell).isEmpty())) {
          add(row);
        }
      } catch (InvalidInputException e) {
        errors.add(new RowError(row.getRecordNumber(), String.valueOf(e.getMessage())));
      }
    }
    if (!errors.isEmpty()) {
      throw new Invalid(
              "nothing was imported: row %s: %s"
                  .formatted(errors.get(0).row(), errors.get(0).error()))
          .withMember("errors", AnswerJson.arrayOf(errors));
    }
    if (users.size() > MAX_USERS
        || users.values().stream().filter(user -> user.password().isPresent()).count()
            > MAX_PASSWORDS) {
      throw new TooLarge(
          "one import takes at most %d users, %d of them with a password"
              .formatted(MAX_USERS, MAX_PASSWORDS));
    }
    return users;
  }

  private void add(CSVRecord row) {
    ObjectNode json = Json.object();
    for (int i = 0; i < Math.max(row.size(), heading.size()); i++) {
      String column = i < heading.size() ? heading.get(i) : "";
      if (i >= row.size() && !column.isEmpty()) {
        throw new InvalidInputException("it ends before the column " + column);
      }
      fill(json, column, i < row.size() ? row.get(i) : "");
    }
    String name = Names.user(json.path("name").asText());
    if (users.putIfAbsent(name, UserEdit.fromJson(name, JsonInput.of(json))) != null) {
      throw new InvalidInputException("an earlier row has the name " + name);
    }
  }

  private static void fill(ObjectNode json, String column, String raw) {
    String cell = trimmed(raw);
    switch (column) {
      case "name" -> json.put(column, cell);
      case "groups", "roles" ->
          json.set(
              column,
              Json.strings(
                  Stream.of(cell.split("[,;|\n]"))
                      .map(UserCsv::trimmed)
                      .filter(entry -> !entry.isEmpty())
                      .map(entry -> column.equals("roles") ? entry.toLowerCase(Locale.ROOT) : entry)
                      .toList()));
      case "disabled" -> {
        if (!cell.matches("(?i)|true|false|yes|no|1|0")) {
          throw new InvalidInputException("disabled must be true or false, yes or no, or 1 or 0");
        }
        if (!cell.isEmpty()) {
          json.put(column, cell.matches("(?i)true|yes|1"));
        }
      }
      case "password" -> {
        if (!cell.isEmpty()) {
          json.put(column, raw);
        }
      }
      case "" -> {
        if (!cell.isEmpty()) {
          throw new InvalidInputException("it has a value in a column with no heading");
        }
      }
      default -> {
        ObjectNode attributes = json.withObjectProperty("attributes");
        if (!cell.isEmpty()) {
          attributes.put(column.substring(ATTRIBUTE.length()), cell);
        }
      }
    }
  }

  private static String trimmed(String cell) {
    return cell.replace('\u00A0', ' ').strip();
  }
}
