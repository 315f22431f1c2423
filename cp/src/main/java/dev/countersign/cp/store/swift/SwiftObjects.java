package dev.countersign.cp.store.swift;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.remote.Remote;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Objects in a Swift backend. Swift is never left to follow a manifest or a symlink, which it would
 * do with the CP's full rights.
 */
record SwiftObjects(SwiftLink swift, Outbound link) {
  private static final String UNFOLLOWED = "?multipart-manifest=get&symlink=get";

  Uni<Optional<ObjectInfo>> find(Name name) {
    return swift
        .send("HEAD", Remote.path(name) + UNFOLLOWED)
        .chain(
            reply -> {
              if (reply.status() == 404) {
                return Uni.createFrom().item(Optional.empty());
              }
              if (swift
                  .succeeded(reply, StoreError.NO_OBJECT)
                  .headers()
                  .contains("X-Symlink-Target")) {
                throw new Problem(
                    409, "this is a symlink in the store, and symlinks are not followed");
              }
              Uni<Attributes> attributes =
                  reply.header("X-Static-Large-Object").equalsIgnoreCase("true")
                      ? ofStaticManifest(name, reply)
                      : Uni.createFrom().item(SwiftHeaders.attributes(reply, Optional.empty()));
              String etag = Remote.version(reply.header("ETag"));
              return attributes.map(
                  found ->
                      Optional.of(
                          new ObjectInfo(
                              name,
                              etag,
                              reply.number("Content-Length"),
                              etag,
                              SwiftHeaders.timestamp(reply),
                              found)));
            });
  }

  Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return Remote.read(
        link,
        object,
        ranges,
        headers ->
            swift.send(
                "GET",
                Remote.path(object.name()) + UNFOLLOWED,
                call -> call.with(headers).streamed()));
  }

  Uni<ObjectInfo> put(Name name, Upload upload) {
    Map<String, String> headers = SwiftHeaders.of(upload.attributes());
    if (upload.onlyIfAbsent()) {
      headers.put("If-None-Match", "*");
    }
    String path = Remote.path(name);
    // Swift would apply If-None-Match to a copy's source.
    Optional<ObjectInfo> source =
        upload
            .source()
            .filter(object -> !object.attributes().isManifest() && !upload.onlyIfAbsent());
    AtomicLong size = new AtomicLong(source.map(ObjectInfo::size).orElse(0L));
    Uni<Reply> sent;
    if (upload.attributes().whole().isPresent()) {
      sent =
          upload
              .body()
              .collect()
              .in(Buffer::buffer, Buffer::appendBuffer)
              .chain(
                  stored ->
                      swift.send(
                          "PUT",
                          path + "?multipart-manifest=put",
                          call -> call.with(headers).sending(asUploaded(stored))));
    } else if (source.isPresent()) {
      sent =
          swift
              .send(
                  "PUT",
                  path + UNFOLLOWED,
                  call ->
                      call.with(headers)
                          .with("X-Fresh-Metadata", "true")
                          .with("X-Copy-From", Remote.path(source.get().name()))
                          .with("If-Match", source.get().version()))
              .invoke(
                  reply ->
                      refuseIf(reply.status() == 412 || reply.status() == 404, StoreError.CHANGED));
    } else {
      upload.expectedEtag().ifPresent(etag -> headers.put("ETag", etag.toLowerCase(Locale.ROOT)));
      sent =
          Remote.payload(
                  upload.withBody(upload.body().invoke(chunk -> size.addAndGet(chunk.length()))))
              .chain(
                  payload -> swift.send("PUT", path, call -> call.with(headers).sending(payload)));
    }
    return sent.map(
        reply -> {
          refuseIf(reply.status() == 412 && upload.onlyIfAbsent(), StoreError.EXISTS);
          refuseIf(reply.status() == 422, StoreError.CHECKSUM);
          String etag =
              Remote.version(swift.succeeded(reply, StoreError.NO_CONTAINER).header("ETag"));
          return new ObjectInfo(
              name,
              etag,
              size.get(),
              etag,
              Remote.date(reply.header("Last-Modified")),
              upload.attributes());
        });
  }

  Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return swift
        .send("POST", Remote.path(object.name()), call -> call.with(SwiftHeaders.of(attributes)))
        .invoke(reply -> swift.succeeded(reply, StoreError.NO_OBJECT))
        .replaceWithVoid();
  }

  Uni<Boolean> delete(Name name) {
    return swift
        .send("DELETE", Remote.path(name))
        .map(
            reply ->
                reply.status() != 404 && swift.succeeded(reply, StoreError.NO_OBJECT).isSuccess());
  }

  /** Swift tells the whole's size and ETag from the manifest alone, without opening a segment. */
  private Uni<Attributes> ofStaticManifest(Name name, Reply manifest) {
    return swift
        .send("HEAD", Remote.path(name) + "?symlink=get")
        .map(
            reply -> {
              swift.succeeded(reply, StoreError.CHANGED);
              refuseIf(
                  !reply.header("X-Timestamp").equals(manifest.header("X-Timestamp")),
                  StoreError.CHANGED);
              return SwiftHeaders.attributes(
                  reply,
                  Optional.of(
                      new Attributes.Whole(
                          reply.number("Content-Length"), Remote.version(reply.header("ETag")))));
            });
  }

  /** Swift takes a manifest in another form than it stores. */
  private static Payload asUploaded(Buffer stored) {
    ArrayNode segments = Json.array();
    for (JsonNode entry : Json.parse(stored.getBytes())) {
      ObjectNode segment = entry.<ObjectNode>deepCopy().retain("data", "range");
      segments.add(
          entry.has("data")
              ? segment
              : segment
                  .put("path", entry.path("name").asText())
                  .put("etag", entry.path("hash").asText())
                  .put("size_bytes", entry.path("bytes").asLong()));
    }
    return Payload.of(segments.toString());
  }

  private static void refuseIf(boolean condition, StoreError error) {
    if (condition) {
      throw error.problem();
    }
  }
}
