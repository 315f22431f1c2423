package dev.countersign.cp.door.swift;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.xml.Xml;
import dev.countersign.service.http.AnswerJson;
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
  private final SwiftRequest request;
  private final Format format;
  private final ListingQuery query;

  Listing(SwiftRequest request) {
    this.request = request;
    this.format = Format.ofListing(request);
    this.query = parse(request);
  }

  ListingQuery query() {
    return query;
  }

  void send(List<Entry> entries) {
    HttpServerResponse response = request.response();
    response
        .putHeader("Content-Type", format.mediaType() + "; charset=utf-8")
        .putHeader("Accept-Ranges", "bytes");
    if (request.query().get("format").isEmpty()) {
      response.headers().add("Vary", "Accept");
    }
    if (request.isHead() || (format == Format.TEXT && entries.isEmpty())) {
      request.end(204);
    } else {
      end(response, render(entries));
    }
  }

  static void end(HttpServerResponse response, String text) {
    // The whole text stays in memory until even a slow client has read it.
    Runnable release = MemoryBudget.reserve(text.length(), 1);
    response.end(text).onComplete(sent -> release.run());
  }

  String render(List<Entry> entries) {
    return switch (format) {
      case TEXT -> entries.stream().map(entry -> entry.name() + "\n").collect(Collectors.joining());
      case JSON -> AnswerJson.textOf(entries.stream().map(ListingEntry::of).toList());
      case XML, TEXT_XML ->
          Xml.document(
              request.name().isAccount() ? "account" : "container", xml -> writeXml(xml, entries));
    };
  }

  private void writeXml(XMLStreamWriter xml, List<Entry> entries) throws XMLStreamException {
    Name parent = request.name();
    xml.writeAttribute("name", parent.last());
    for (Entry entry : entries) {
      ListingEntry.of(entry).writeXml(xml, parent);
    }
  }

  private static ListingQuery parse(SwiftRequest request) {
    Query query = request.query();
    boolean reverse = SwiftRequest.isTrue(query.get("reverse"));
    boolean byPath = query.has("path") && request.name().isContainer();
    String path = query.get("path");
    return new ListingQuery(
        byPath
            ? (path.isEmpty() ? "" : path.replaceFirst("(?<!/)/*\\z", "/"))
            : query.get("prefix"),
        byPath ? "/" : query.get("delimiter"),
        query.get(reverse ? "end_marker" : "marker"),
        query.get(reverse ? "marker" : "end_marker"),
        request.isHead() ? 0 : limit(query.get("limit")),
        reverse,
        byPath);
  }

  /** As in Swift, a limit that is not a number is ignored. */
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
