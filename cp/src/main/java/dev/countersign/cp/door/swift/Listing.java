package dev.countersign.cp.door.swift;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Query;
import dev.countersign.service.limit.MemoryBudget;
import dev.countersign.service.problem.Problem;
import io.vertx.core.http.HttpServerResponse;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.Collectors;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** A GET or HEAD of an account or a container: its parameters, and its answer. */
final class Listing {
  private final SwiftRequest exchange;
  private final Format format;
  private final ListingQuery query;

  Listing(SwiftRequest exchange) {
    this.exchange = exchange;
    this.format = Format.ofListing(exchange);
    this.query = parse(exchange);
  }

  ListingQuery query() {
    return query;
  }

  void send(List<Entry> entries) {
    HttpServerResponse response = exchange.response();
    response
        .putHeader("Content-Type", format.mediaType() + "; charset=utf-8")
        .putHeader("Accept-Ranges", "bytes");
    if (exchange.query().get("format").isEmpty()) {
      response.headers().add("Vary", "Accept");
    }
    if (exchange.isHead() || (format == Format.TEXT && entries.isEmpty())) {
      exchange.end(204);
    } else {
      String text = render(entries);
      // A slow reader leaves all of it waiting here.
      Runnable release = MemoryBudget.reserve(text.length(), 1);
      response.end(text).onComplete(sent -> release.run());
    }
  }

  private String render(List<Entry> entries) {
    return switch (format) {
      case TEXT -> entries.stream().map(entry -> entry.name() + "\n").collect(Collectors.joining());
      case JSON ->
          entries.stream()
              .map(entry -> toJson(entry).toString())
              .collect(Collectors.joining(",", "[", "]"));
      case XML, TEXT_XML ->
          Xml.document(
              exchange.name().isAccount() ? "account" : "container", xml -> writeXml(xml, entries));
    };
  }

  private void writeXml(XMLStreamWriter xml, List<Entry> entries) throws XMLStreamException {
    Name parent = exchange.name();
    xml.writeAttribute("name", parent.isAccount() ? parent.account() : parent.container());
    for (Entry entry : entries) {
      if (entry instanceof Entry.Subdir) {
        xml.writeStartElement("subdir");
        xml.writeAttribute("name", entry.name());
        Xml.members(
            xml, parent.isAccount() ? Json.object() : Json.object().put("name", entry.name()));
      } else {
        xml.writeStartElement(parent.isAccount() ? "container" : "object");
        Xml.members(xml, toJson(entry).without("slo_etag"));
      }
      xml.writeEndElement();
    }
  }

  private static ObjectNode toJson(Entry entry) {
    ObjectNode json = Json.object();
    if (entry instanceof Entry.OfContainer container) {
      return json.put("name", entry.name())
          .put("count", container.totals().objects())
          .put("bytes", container.totals().bytes())
          .put("last_modified", Timestamps.listed(container.modified()));
    }
    if (entry instanceof Entry.OfObject object) {
      json.put("name", entry.name())
          .put("hash", object.etag())
          .put("bytes", object.whole().map(Attributes.Whole::size).orElse(object.size()))
          .put("content_type", object.contentType().replace("; ", ";"))
          .put("last_modified", Timestamps.listed(object.modified()));
      object.whole().ifPresent(whole -> json.put("slo_etag", '"' + whole.etag() + '"'));
      return json;
    }
    return json.put("subdir", entry.name());
  }

  private static ListingQuery parse(SwiftRequest exchange) {
    Query query = exchange.query();
    boolean reverse = SwiftRequest.isTrue(query.get("reverse"));
    boolean byPath = query.has("path") && exchange.name().isContainer();
    String path = query.get("path");
    return new ListingQuery(
        byPath
            ? (path.isEmpty() ? "" : path.replaceFirst("(?<!/)/*\\z", "/"))
            : query.get("prefix"),
        byPath ? "/" : query.get("delimiter"),
        query.get(reverse ? "end_marker" : "marker"),
        query.get(reverse ? "marker" : "end_marker"),
        exchange.isHead() ? 0 : limit(query.get("limit")),
        reverse,
        byPath);
  }

  /** As in Swift, a limit that is no number is no limit. */
  private static int limit(String text) {
    if (!text.matches("[0-9]+")) {
      return ListingQuery.MAX_LIMIT;
    }
    if (new BigInteger(text).compareTo(BigInteger.valueOf(ListingQuery.MAX_LIMIT)) > 0) {
      throw new Problem(412, "limit may be at most " + ListingQuery.MAX_LIMIT);
    }
    return Integer.parseInt(text);
  }
}
