package dev.countersign.cp.door.swift;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.problem.Problems;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Swift's answer to a deletion of many names: always 200, with the real outcome in its body. */
final class DeleteReport {
  private final SwiftRequest exchange;
  private final Format format;
  private final List<Map.Entry<String, String>> errors = new ArrayList<>();
  private int deleted;
  private int notFound;

  DeleteReport(SwiftRequest exchange) {
    this.exchange = exchange;
    this.format = Format.accepted(exchange).orElseThrow(() -> Problems.ofStatus(406));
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
    errors.add(Map.entry(PercentCoding.encodePath(path), error));
  }

  void send() {
    String body =
        switch (format) {
          case TEXT -> toText();
          case JSON -> toJson().toString();
          case XML, TEXT_XML -> Xml.document("delete", this::writeXml);
        };
    exchange.response().putHeader("Content-Type", format.mediaType()).end(body);
  }

  private ObjectNode summary() {
    boolean nothingNamed = deleted + notFound + errors.size() == 0;
    return Json.object()
        .put("Number Deleted", deleted)
        .put("Number Not Found", notFound)
        .put("Response Body", nothingNamed ? "Invalid bulk delete." : "")
        .put("Response Status", nothingNamed || !errors.isEmpty() ? "400 Bad Request" : "200 OK");
  }

  private String toText() {
    StringBuilder text = new StringBuilder();
    summary()
        .properties()
        .forEach(
            line ->
                text.append(line.getKey())
                    .append(": ")
                    .append(line.getValue().asText())
                    .append('\n'));
    text.append("Errors:\n");
    errors.forEach(
        error -> text.append(error.getKey()).append(", ").append(error.getValue()).append('\n'));
    return text.toString();
  }

  private ObjectNode toJson() {
    ObjectNode json = summary();
    ArrayNode list = json.putArray("Errors");
    errors.forEach(error -> list.addArray().add(error.getKey()).add(error.getValue()));
    return json;
  }

  private void writeXml(XMLStreamWriter xml) throws XMLStreamException {
    ObjectNode elements = Json.object();
    summary()
        .properties()
        .forEach(
            line ->
                elements.set(
                    line.getKey().toLowerCase(Locale.ROOT).replace(' ', '_'), line.getValue()));
    Xml.members(xml, elements);
    xml.writeStartElement("errors");
    for (Map.Entry<String, String> error : errors) {
      xml.writeStartElement("object");
      Xml.members(xml, Json.object().put("name", error.getKey()).put("status", error.getValue()));
      xml.writeEndElement();
    }
  }
}
