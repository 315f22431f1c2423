package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.sidecar.Backend.Stored;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/** Sends objects to S3: in one request, or in parts. */
final class S3Uploads {
  private static final Logger LOG = Logger.getLogger(S3Uploads.class);

  private record Target(Name name, Map<String, String> headers, boolean onlyIfAbsent) {}

  private final S3Link s3;
  private final LayoutChecks layoutChecks;
  private volatile boolean takesConditions = true;

  S3Uploads(S3Link s3, LayoutChecks layoutChecks) {
    this.s3 = s3;
    this.layoutChecks = layoutChecks;
  }

  Uni<Stored> put(Name name, Map<String, String> headers, Upload upload) {
    Target target = new Target(name, headers, upload.precondition().requiresAbsence());
    return Uni.createFrom()
        .item(() -> new PartSplitter(upload))
        .chain(parts -> send(target, parts).onTermination().invoke(parts::close));
  }

  /** Gives the id of a new multipart upload. */
  Uni<String> start(Name name, Map<String, String> headers) {
    return layoutChecks
        .refuseIfInConflict(name)
        .chain(() -> s3.send("POST", name, Map.of("uploads", ""), call -> call.with(headers)))
        .map(reply -> s3.result(reply, "InitiateMultipartUploadResult").text("UploadId"));
  }

  /** Gives the part's ETag. */
  Uni<String> sendPart(Name name, String id, int number, PartBody part) {
    return s3.sendRepeatedly(
            "PUT",
            name,
            Map.of("uploadId", id, "partNumber", Integer.toString(number)),
            part::sentBy)
        .map(reply -> etag(part, reply));
  }

  Uni<Stored> complete(Name name, Assembly.InBackend upload, boolean onlyIfAbsent) {
    SortedMap<Integer, String> etags = new TreeMap<>();
    upload.parts().forEach(part -> etags.put(part.number(), '"' + part.handle() + '"'));
    return complete(new Target(name, Map.of(), onlyIfAbsent), upload.uploadId(), etags);
  }

  /** Succeeds also if the upload or its bucket is gone. */
  Uni<Void> abort(Name name, String id) {
    return s3.sendRepeatedly("DELETE", name, Map.of("uploadId", id), call -> call)
        .invoke(
            reply -> {
              if (reply.status() != 404) {
                s3.succeeded(reply);
              }
            })
        .replaceWithVoid();
  }

  private Uni<Stored> send(Target target, PartSplitter parts) {
    return parts
        .next()
        .chain(
            first -> parts.isWhole(first) ? single(target, first) : inParts(target, first, parts));
  }

  private Uni<Stored> single(Target target, PartBody whole) {
    return commit(
            target,
            whole.payload(),
            condition ->
                s3.send(
                    "PUT",
                    target.name(),
                    Map.of(),
                    call -> whole.sentBy(call.with(target.headers()).with(condition))))
        .map(reply -> S3Replies.stored(etag(whole, reply), reply));
  }

  private Uni<Stored> inParts(Target target, PartBody first, PartSplitter parts) {
    Name name = target.name();
    // Nothing may keep the first part once it has been sent.
    AtomicReference<PartBody> unsent = new AtomicReference<>(first);
    Supplier<Uni<PartBody>> next =
        () -> Uni.createFrom().item(unsent.getAndSet(null)).onItem().ifNull().switchTo(parts::next);
    return start(name, target.headers())
        .chain(
            id ->
                sendParts(name, id, next)
                    .chain(etags -> complete(target, id, etags))
                    .onFailure()
                    .call(() -> abandon(name, id))
                    .onCancellation()
                    .call(() -> abandon(name, id)))
        .onFailure(failure -> failure instanceof NoSuchUpload || failure instanceof BadSegment)
        .transform(lost -> s3.unexpected("it lost parts of an upload"));
  }

  private Uni<SortedMap<Integer, String>> sendParts(
      Name name, String id, Supplier<Uni<PartBody>> next) {
    SortedMap<Integer, String> etags = new TreeMap<>();
    return Multi.createBy()
        .repeating()
        .uni(() -> next.get().chain(part -> sendNext(name, id, part, etags)))
        .until(sent -> !sent)
        .onItem()
        .ignoreAsUni()
        .replaceWith(etags);
  }

  private Uni<Boolean> sendNext(
      Name name, String id, PartBody part, SortedMap<Integer, String> etags) {
    if (part.length() == 0) {
      return Uni.createFrom().item(false);
    }
    int number = etags.size() + 1;
    return sendPart(name, id, number, part)
        .invoke(etag -> etags.put(number, etag))
        .replaceWith(true);
  }

  private Uni<Stored> complete(Target target, String id, SortedMap<Integer, String> etags) {
    Payload list = completion(etags);
    return commit(
            target,
            list,
            condition ->
                s3.send(
                    "POST",
                    target.name(),
                    Map.of("uploadId", id),
                    call -> call.with(condition).sending(list)))
        .map(
            reply ->
                S3Replies.stored(
                    s3.result(reply, "CompleteMultipartUploadResult").text("ETag"), reply));
  }

  /**
   * A bucket with object lock refuses a part that has no checksum. Parts lack one only while there
   * is no memory to gather them, so the client is told to try again; or if a client's own part is
   * too large to be gathered.
   */
  private String etag(PartBody part, Reply reply) {
    if (part.md5().isEmpty() && S3Replies.code(reply).equals("InvalidRequest")) {
      throw part.length() > PartSplitter.LARGEST_BYTES
          ? new Invalid("in this bucket, a part of more than 64 MiB needs a Content-MD5")
          : PartSplitter.noRoom();
    }
    return s3.succeeded(reply).header("ETag");
  }

  private Uni<Reply> commit(
      Target target, Payload payload, Function<Map<String, String>, Uni<Reply>> request) {
    return layoutChecks.commit(
        target.name(),
        () ->
            target.onlyIfAbsent() && takesConditions
                ? ifAbsent(payload, request)
                : request.apply(Map.of()));
  }

  /**
   * A store without conditional writes is sent a plain one, so only the CP's earlier check guards
   * the name.
   */
  private Uni<Reply> ifAbsent(Payload payload, Function<Map<String, String>, Uni<Reply>> request) {
    return request
        .apply(Map.of("If-None-Match", "*"))
        .chain(
            reply -> {
              takesConditions = reply.status() != 501;
              return !takesConditions && payload.isIntact()
                  ? request.apply(Map.of())
                  : Uni.createFrom().item(reply);
            });
  }

  private Uni<?> abandon(Name name, String id) {
    return abort(name, id)
        .onFailure()
        .invoke(() -> LOG.warn("Could not abort a multipart upload; its parts stay in the store"))
        .onFailure()
        .recoverWithNull();
  }

  private static Payload completion(SortedMap<Integer, String> etags) {
    return Payload.of(
        Xml.document(
            "CompleteMultipartUpload",
            xml -> {
              for (Map.Entry<Integer, String> part : etags.entrySet()) {
                xml.writeStartElement("Part");
                Xml.members(
                    xml,
                    Json.object().put("PartNumber", part.getKey()).put("ETag", part.getValue()));
                xml.writeEndElement();
              }
            }));
  }
}
