package dev.countersign.cp.store.s3;

import dev.countersign.cp.http.Chunks;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.remote.Remote;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/** Sends objects to S3: in one request, or in parts when they are large or of unknown length. */
final class S3Uploads {
  private static final Logger LOG = Logger.getLogger(S3Uploads.class);
  private static final long STREAMED_PART_BYTES = 64 << 20;

  /** S3 wants each part's length first, and 5 MiB at least. Some stores take only 1,000 parts. */
  private static final long GATHERED_PART_BYTES = 6 << 20;

  private final AtomicLong gathered = new AtomicLong();
  private final S3Link s3;
  private volatile boolean takesConditions = true;

  S3Uploads(S3Link s3) {
    this.s3 = s3;
  }

  /** Gives the object's ETag. */
  Uni<String> put(Name name, Upload upload) {
    Map<String, String> headers = S3Headers.of(upload.attributes());
    if (upload.length().orElse(Long.MAX_VALUE) <= STREAMED_PART_BYTES) {
      return Remote.payload(upload).chain(payload -> single(name, headers, payload, upload));
    }
    Chunks body = new Chunks(upload.body());
    AtomicLong share = new AtomicLong();
    Supplier<Uni<Payload>> nextPart =
        upload.length().isPresent()
            ? streamedParts(body, upload.length().getAsLong())
            : () -> gather(body, share);
    return nextPart
        .get()
        .chain(
            first ->
                lengthOf(first) < GATHERED_PART_BYTES
                    ? single(name, headers, first, upload)
                    : inParts(name, headers, first, nextPart, upload))
        .onTermination()
        .invoke(
            () -> {
              body.cancel();
              gathered.addAndGet(-share.getAndSet(0));
            });
  }

  private Uni<String> single(
      Name name, Map<String, String> headers, Payload payload, Upload upload) {
    return commit(() -> s3.call("PUT", name, Map.of()).with(headers).sending(payload), upload)
        .map(reply -> s3.succeeded(reply).header("ETag"));
  }

  private Uni<String> inParts(
      Name name,
      Map<String, String> headers,
      Payload first,
      Supplier<Uni<Payload>> nextPart,
      Upload upload) {
    return s3.send(s3.call("POST", name, Map.of("uploads", "")).with(headers))
        .map(reply -> s3.result(reply).text("UploadId"))
        .chain(
            id -> {
              List<String> etags = new ArrayList<>();
              return Multi.createBy()
                  .repeating()
                  .uni(
                      () ->
                          (etags.isEmpty() ? Uni.createFrom().item(first) : nextPart.get())
                              .chain(part -> sendPart(name, id, part, etags)))
                  .until(sent -> !sent)
                  .onItem()
                  .ignoreAsUni()
                  .chain(
                      () ->
                          commit(
                              () ->
                                  s3.call("POST", name, Map.of("uploadId", id))
                                      .sending(completion(etags)),
                              upload))
                  .map(reply -> s3.result(reply).text("ETag"))
                  .onFailure()
                  .call(() -> abort(name, id))
                  .onCancellation()
                  .call(() -> abort(name, id));
            });
  }

  private Uni<Boolean> sendPart(Name name, String id, Payload part, List<String> etags) {
    if (lengthOf(part) == 0) {
      return Uni.createFrom().item(false);
    }
    return s3.sendRepeatedly(
            s3.call(
                    "PUT",
                    name,
                    Map.of("uploadId", id, "partNumber", Integer.toString(etags.size() + 1)))
                .sending(part))
        .map(reply -> etags.add(s3.succeeded(reply).header("ETag")));
  }

  /** Where S3 has no conditional writes, the CP's own look just before has to do. */
  private Uni<Reply> commit(Supplier<Call> request, Upload upload) {
    Call call = request.get();
    if (!upload.onlyIfAbsent() || !takesConditions) {
      return s3.send(call);
    }
    return s3.send(call.with("If-None-Match", "*"))
        .chain(
            reply -> {
              takesConditions = reply.status() != 501;
              return !takesConditions && call.payload().isIntact()
                  ? s3.send(request.get())
                  : Uni.createFrom().item(reply);
            });
  }

  private Uni<?> abort(Name name, String id) {
    return s3.sendRepeatedly(s3.call("DELETE", name, Map.of("uploadId", id)))
        .map(s3::succeeded)
        .onFailure()
        .invoke(() -> LOG.warn("Could not abort a multipart upload; its parts stay in the store"))
        .onFailure()
        .recoverWithNull();
  }

  /** After the last part, the body is read to its end, where its checksum may yet fail. */
  private static Supplier<Uni<Payload>> streamedParts(Chunks body, long length) {
    AtomicLong left = new AtomicLong(length);
    return () -> {
      long size = Math.min(STREAMED_PART_BYTES, left.get());
      left.addAndGet(-size);
      return size == 0
          ? body.next(1).replaceWith(Payload.NONE)
          : Uni.createFrom().item(Payload.once(body.take(size), OptionalLong.of(size)));
    };
  }

  /** All uploads together may gather a quarter of the heap. */
  private Uni<Payload> gather(Chunks body, AtomicLong share) {
    gathered.addAndGet(-share.getAndSet(0));
    return body.take(GATHERED_PART_BYTES)
        .invoke(
            chunk -> {
              share.addAndGet(chunk.length());
              if (gathered.addAndGet(chunk.length()) > Runtime.getRuntime().maxMemory() / 4) {
                throw Problem.unavailable(
                    "too many uploads of unknown length are under way; send Content-Length, or try again");
              }
            })
        .collect()
        .in(Buffer::buffer, Buffer::appendBuffer)
        .map(part -> Payload.of(List.of(part)));
  }

  private static long lengthOf(Payload part) {
    return part.length().orElseThrow();
  }

  private static Payload completion(List<String> etags) {
    return Payload.of(
        Xml.document(
            "CompleteMultipartUpload",
            xml -> {
              for (int i = 0; i < etags.size(); i++) {
                xml.writeStartElement("Part");
                Xml.members(xml, Json.object().put("PartNumber", i + 1).put("ETag", etags.get(i)));
                xml.writeEndElement();
              }
            }));
  }
}
