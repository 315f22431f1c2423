package dev.countersign.cp.door.swift;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.AnswerJson;
import dev.countersign.service.problem.Problems;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Swift's answer to a deletion of many names: always 200, with the real outcome in its body. */
final class DeleteReport {
  /**
   * The report, with the member names of its JSON form.
   *
   * @param errors pairs of a percent-encoded path and what went wrong with it
   */
  @RegisterForReflection
  record Body(
      @JsonProperty("Number Deleted") int deleted,
      @JsonProperty("Number Not Found") int notFound,
      @JsonProperty("Response Body") String message,
      @JsonProperty("Response Status") String status,
      @JsonProperty("Errors") List<List<String>> errors)
      implements Answer {}

  private final SwiftRequest request;
  private final Format format;
  private final List<List<String>> errors = new ArrayList<>();
  private int deleted;
  private int notFound;

  DeleteReport(SwiftRequest request) {
    this.request = request;
    this.format = Format.accepted(request).orElseThrow(() -> Problems.ofStatus(406));
  }

  /** The status that a request for this name alone would have got. */
  static int statusOf(Deletes.Outcome outcome) {
    return outcome.refusal().map(refusal -> Problems.from(refusal).status()).orElse(204);
  }

  void add(String path, int status) {
    switch (status) {
      case 204 -> deleted++;
      case 404 -> notFound++;
      default -> addError(path, HttpResponseStatus.valueOf(status).toString());
    }
  }

  void addError(String path, String error) {
    errors.add(List.of(PercentCoding.encodePath(path), error));
  }

  void send() {
    request.response().putHeader("Content-Type", format.mediaType()).end(render());
  }

  String render() {
    boolean nothingNamed = deleted + notFound + errors.size() == 0;
    String status = nothingNamed || !errors.isEmpty() ? "400 Bad Request" : "200 OK";
    Body body =
        new Body(deleted, notFound, nothingNamed ? "Invalid bulk delete." : "", status, errors);
    return switch (format) {
      case TEXT -> toText(body);
      case JSON -> AnswerJson.of(body).toString();
      case XML, TEXT_XML -> Xml.document("delete", xml -> writeXml(xml, body));
    };
  }

  private static String toText(Body body) {
    List<String> lines = new ArrayList<>();
    lines.add("Number Deleted: " + body.deleted());
    lines.add("Number Not Found: " + body.notFound());
    lines.add("Response Body: " + body.message());
    lines.add("Response Status: " + body.status());
    lines.add("Errors:");
    body.errors().forEach(error -> lines.add(String.join(", ", error)));
    return String.join("\n", lines) + "\n";
  }

  private static void writeXml(XMLStreamWriter xml, Body body) throws XMLStreamException {
    Xml.element(xml, "number_deleted", body.deleted());
    Xml.element(xml, "number_not_found", body.notFound());
    Xml.element(xml, "response_body", body.message());
    Xml.element(xml, "response_status", body.status());
    xml.writeStartElement("errors");
    for (List<String> error : body.errors()) {
      xml.writeStartElement("object");
      Xml.element(xml, "name", error.get(0));
      Xml.element(xml, "status", error.get(1));
      xml.writeEndElement();
    }
  }
}
