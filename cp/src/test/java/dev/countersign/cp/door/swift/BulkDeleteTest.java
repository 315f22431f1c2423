package dev.countersign.cp.door.swift;

import static dev.countersign.cp.door.DoorFixtures.refusal;
import static dev.countersign.cp.door.swift.SwiftFixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BulkDeleteTest {
  private static final Name ACCOUNT = Name.ofAccount("a");

  private final DeleteReport report = reportAs("text/plain");

  @Test
  void eachLineIsAPercentEncodedName() {
    assertThat(BulkDelete.parse(ACCOUNT, "/c/%C3%A9\r\n\n  c/%C3%A9 \n//d", report))
        .isEqualTo(
            Map.of(Name.parse("a/c/é"), List.of("/c/é", "c/é"), Name.parse("a/d"), List.of("//d")));
  }

  @Test
  void sentToAContainerItNamesOnlyObjectsInIt() {
    assertThat(BulkDelete.parse(Name.parse("a/c"), "/d/o\n../o\n/", report))
        .containsOnlyKeys(Name.parse("a/c/d/o"), Name.parse("a/c/../o"));
    assertThat(report.render()).endsWith("Errors:\n/, 400 Bad Request\n");
  }

  @Test
  void aMalformedLineIsReportedAndTheOthersCount() {
    assertThat(BulkDelete.parse(ACCOUNT, "c/%FF\nc/o", report))
        .containsOnlyKeys(Name.parse("a/c/o"));
    assertThat(report.render()).endsWith("Errors:\nc/%25FF, 412 Precondition Failed\n");
  }

  @Test
  void moreThanTenThousandNamesAreRefused() {
    assertThat(refusal(() -> BulkDelete.parse(ACCOUNT, "c\n".repeat(10_001), report)))
        .startsWith("413");
  }

  @Test
  void theReportAsText() {
    assertThat(mixedReport("text/plain"))
        .isEqualTo(
            """
            Number Deleted: 2
            Number Not Found: 1
            Response Body:\s
            Response Status: 400 Bad Request
            Errors:
            /c/a%20b, 403 Forbidden
            """);
  }

  @Test
  void theReportAsJson() {
    assertThat(mixedReport("application/json"))
        .isEqualTo(
            """
            {"Number Deleted":2,"Number Not Found":1,"Response Body":"","Response Status":"400 Bad Request",\
            "Errors":[["/c/a%20b","403 Forbidden"]]}""");
  }

  @Test
  void theReportAsXml() {
    assertThat(mixedReport("text/xml"))
        .isEqualTo(
            """
            <?xml version="1.0" encoding="UTF-8"?>
            <delete><number_deleted>2</number_deleted><number_not_found>1</number_not_found>\
            <response_body></response_body><response_status>400 Bad Request</response_status>\
            <errors><object><name>/c/a%20b</name><status>403 Forbidden</status></object></errors></delete>""");
  }

  @Test
  void aReportIsGoodOnceItNamesSomething() {
    assertThat(report.render()).contains("Response Body: Invalid bulk delete.", "400 Bad Request");
    report.add("/c/o", 404);
    assertThat(report.render()).contains("Response Body: \n", "200 OK");
  }

  private static String mixedReport(String type) {
    DeleteReport mixed = reportAs(type);
    List.of(204, 404, 403, 204).forEach(status -> mixed.add("/c/a b", status));
    return mixed.render();
  }

  private static DeleteReport reportAs(String type) {
    return new DeleteReport(request("POST a?bulk-delete", "Accept: " + type));
  }
}
