package dev.countersign.cp.door;

import dev.countersign.cp.http.ResponseBody;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Timestamps;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The answer to a GET or HEAD of an object, with its conditions and ranges, at any front door. */
public final class Downloads {
  private Downloads() {}

  /** The headers that every door sends. */
  public static MultiMap headers(Content content) {
    ObjectInfo object = content.stored();
    return MultiMap.caseInsensitiveMultiMap()
        .set("Content-Type", MetadataHeaders.wire(object.attributes().contentType()))
        .set("Etag", Etags.quoted(content.etag()))
        .set("Last-Modified", Timestamps.httpDate(object.modified()))
        .set("Accept-Ranges", "bytes");
  }

  /** Adds the stored headers that are no user metadata, such as {@code Content-Encoding}. */
  public static MultiMap withStandardHeaders(MultiMap headers, Content content) {
    Map<String, String> standard = new TreeMap<>(content.stored().attributes().headers());
    standard.keySet().removeIf(name -> name.startsWith(Attributes.METADATA_PREFIX));
    MetadataHeaders.write(headers, "", standard);
    return headers;
  }

  public static Uni<Void> answer(RoutingContext context, Content content, MultiMap headers) {
    return answer(context, content, headers, Conditions.of(context.request()));
  }

  public static Uni<Void> answer(
      RoutingContext context, Content content, MultiMap headers, Conditions conditions) {
    sandbox(headers);
    if (conditions.notModified(content)) {
      return ResponseBody.send(context, 304, headers, 0, Multi.createFrom().empty());
    }
    if (context.request().method().equals(HttpMethod.HEAD)) {
      return send(context, 200, headers, content.size(), Multi.createFrom().empty());
    }
    List<ByteRange> ranges =
        conditions
            .range(content)
            .map(header -> Ranges.parse(header, content.size()))
            .orElse(List.of());
    if (ranges.isEmpty()) {
      return send(context, 200, headers, content.size(), content.readAll());
    }
    if (ranges.size() == 1) {
      headers.set("Content-Range", Ranges.contentRange(ranges.get(0), content.size()));
      return send(context, 206, headers, ranges.get(0).length(), content.read(ranges));
    }
    MultipartRanges parts = new MultipartRanges(content, ranges, headers.get("Content-Type"));
    return send(
        context,
        206,
        headers.set("Content-Type", parts.contentType()),
        parts.length(),
        parts.body());
  }

  /** Answers with one range that no {@code Range} header has named, also to a HEAD. */
  public static Uni<Void> answerPart(
      RoutingContext context,
      Content content,
      MultiMap headers,
      Conditions conditions,
      ByteRange part) {
    sandbox(headers);
    if (conditions.notModified(content)) {
      return ResponseBody.send(context, 304, headers, 0, Multi.createFrom().empty());
    }
    if (part.length() == 0) {
      return send(context, 200, headers, 0, Multi.createFrom().empty());
    }
    boolean isHead = context.request().method().equals(HttpMethod.HEAD);
    headers.set("Content-Range", Ranges.contentRange(part, content.size()));
    return send(
        context,
        206,
        headers,
        part.length(),
        isHead ? Multi.createFrom().empty() : content.read(List.of(part)));
  }

  /** Uploaded HTML or SVG must never run script in the CP's origin. */
  private static void sandbox(MultiMap headers) {
    headers.set("Content-Security-Policy", "sandbox");
  }

  private static Uni<Void> send(
      RoutingContext context, int status, MultiMap headers, long length, Multi<Buffer> body) {
    return ResponseBody.send(
        context, status, headers.set("Content-Length", Long.toString(length)), length, body);
  }
}
