package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.RequestIds;
import dev.countersign.service.problem.Failure;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;

/** S3's XML answers. */
public final class S3Answers {
  private static final String NAMESPACE = "http://s3.amazonaws.com/doc/2006-03-01/";
  private static final long KEEP_ALIVE_MILLIS = 5000;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private S3Answers() {}

  /** The same second as in {@code Last-Modified}, which S3 rounds down. */
  public static String time(Instant time) {
    return TIME.format(time.truncatedTo(ChronoUnit.SECONDS));
  }

  public static void send(RoutingContext context, String root, JsonNode members) {
    send(context, root, List.of(members));
  }

  /** For a document in which elements of different names take turns. */
  public static void send(RoutingContext context, String root, List<? extends JsonNode> parts) {
    finish(
        context.response(),
        200,
        Xml.fragment(
            xml -> {
              xml.writeStartElement(root);
              xml.writeDefaultNamespace(NAMESPACE);
              for (JsonNode members : parts) {
                Xml.members(xml, members);
              }
            }));
  }

  public static void refuse(RoutingContext context, Failure failure) {
    HttpServerResponse response = context.response();
    if (!response.headWritten()) {
      S3Failures.headersOf(failure)
          .forEach(header -> response.putHeader(header.getKey(), header.getValue()));
    }
    finish(
        response,
        S3Failures.errorOf(failure).status(),
        S3Failures.xmlOf(failure, RequestIds.of(context.request())));
  }

  /**
   * For work that may outlast a client's patience. As S3 does, this then answers 200, sends spaces,
   * and ends with the result or the error.
   */
  public static Uni<?> sendPatiently(RoutingContext context, String root, Uni<ObjectNode> work) {
    HttpServerResponse response = context.response();
    long timer =
        context
            .vertx()
            .setPeriodic(
                KEEP_ALIVE_MILLIS,
                id -> {
                  if (!response.closed()) {
                    response.write(
                        response.headWritten() ? " " : begin(response.setChunked(true), 200));
                  }
                });
    return work.onTermination()
        .invoke(() -> context.vertx().cancelTimer(timer))
        .invoke(members -> send(context, root, members))
        .onFailure(failure -> response.headWritten())
        .recoverWithItem(
            failure -> {
              refuse(context, Failure.of(failure));
              return Json.object();
            });
  }

  private static void finish(HttpServerResponse response, int status, String element) {
    if (!response.closed()) {
      response.end((response.headWritten() ? "" : begin(response, status)) + element);
    }
  }

  private static String begin(HttpServerResponse response, int status) {
    response.setStatusCode(status).putHeader("Content-Type", "application/xml");
    return Xml.DECLARATION;
  }
}
