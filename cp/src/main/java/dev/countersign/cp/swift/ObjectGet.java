package dev.countersign.cp.swift;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.http.ResponseBody;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.Reads;
import dev.countersign.cp.objects.Retries;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.StoreError;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** GET and HEAD of an object. */
@Singleton
class ObjectGet {
  private final Access access;
  private final Reads reads;

  ObjectGet(Access access, Reads reads) {
    this.access = access;
    this.reads = reads;
  }

  Uni<?> handle(Exchange exchange) {
    return access
        .require(exchange.caller(), Operation.READ, exchange.name())
        .chain(permit -> Retries.whileChanging(() -> serve(exchange, permit)))
        .onFailure(
            failure ->
                exchange.header("If-Match").equals(Optional.of("*"))
                    && StoreError.NO_OBJECT.is(failure))
        .transform(
            missing -> new Problem(412, "there is no such object, and If-Match asks for one"));
  }

  private Uni<Void> serve(Exchange exchange, Permit permit) {
    Reads.View view = viewOf(exchange.query());
    return reads
        .open(permit, exchange.name(), view)
        .chain(content -> answer(exchange, content, view));
  }

  private static Reads.View viewOf(Query query) {
    if (!query.get("multipart-manifest").equals("get")) {
      return Reads.View.JOINED;
    }
    return query.get("format").equals("raw") ? Reads.View.RAW_MANIFEST : Reads.View.STORED_MANIFEST;
  }

  private static Uni<Void> answer(Exchange exchange, Content content, Reads.View view) {
    MultiMap headers = ObjectHeaders.describe(content);
    if (view == Reads.View.STORED_MANIFEST && content.stored().attributes().whole().isPresent()) {
      headers.set("Content-Type", "application/json; charset=utf-8");
    }
    if (Conditions.notModified(exchange, content)) {
      return send(exchange, 304, headers, 0, Multi.createFrom().empty());
    }
    if (exchange.isHead()) {
      return send(exchange, 200, headers, content.size(), Multi.createFrom().empty());
    }
    List<ByteRange> ranges =
        Conditions.range(exchange, content)
            .map(header -> Ranges.parse(header, content.size()))
            .orElse(List.of());
    if (ranges.isEmpty()) {
      return send(exchange, 200, headers, content.size(), content.readAll());
    }
    if (ranges.size() == 1) {
      headers.set("Content-Range", Ranges.contentRange(ranges.get(0), content.size()));
      return send(exchange, 206, headers, ranges.get(0).length(), content.read(ranges));
    }
    MultipartRanges parts = new MultipartRanges(content, ranges, headers.get("Content-Type"));
    return send(
        exchange,
        206,
        headers.set("Content-Type", parts.contentType()),
        parts.length(),
        parts.body());
  }

  private static Uni<Void> send(
      Exchange exchange, int status, MultiMap headers, long length, Multi<Buffer> body) {
    if (status != 304) {
      headers.set("Content-Length", Long.toString(length));
    }
    return ResponseBody.send(exchange.context(), status, headers, length, body);
  }
}
