package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.sidecar.Backend.Stored;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Json;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
    return layoutChecks
        .refuseIfInConflict(name)
        .chain(
            () -> s3.send("POST", name, Map.of("uploads", ""), call -> call.with(target.headers())))
        .map(reply -> s3.result(reply, "InitiateMultipartUploadResult").text("UploadId"))
        .chain(
            id ->
                sendParts(name, id, next)
                    .chain(etags -> complete(target, id, etags))
                    .onFailure()
                    .call(() -> abort(name, id))
                    .onCancellation()
                    .call(() -> abort(name, id)));
  }

  private Uni<List<String>> sendParts(Name name, String id, Supplier<Uni<PartBody>> next) {
    List<String> etags = new ArrayList<>();
    return Multi.createBy()
        .repeating()
        .uni(() -> next.get().chain(part -> sendPart(name, id, part, etags)))
        .until(sent -> !sent)
        .onItem()
        .ignoreAsUni()
        .replaceWith(etags);
  }

  private Uni<Boolean> sendPart(Name name, String id, PartBody part, List<String> etags) {
    if (part.length() == 0) {
      return Uni.createFrom().item(false);
    }
    String number = Integer.toString(etags.size() + 1);
    return s3.sendRepeatedly(
            "PUT", name, Map.of("uploadId", id, "partNumber", number), part::sentBy)
        .map(reply -> etags.add(etag(part, reply)));
  }

  private Uni<Stored> complete(Target target, String id, List<String> etags) {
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
   * is no memory to gather them, so the client is told to try again.
   */
  private String etag(PartBody part, Reply reply) {
    if (part.md5().isEmpty() && S3Replies.code(reply).equals("InvalidRequest")) {
      throw PartSplitter.noRoom();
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

  private Uni<?> abort(Name name, String id) {
    return s3.sendRepeatedly("DELETE", name, Map.of("uploadId", id), call -> call)
        .map(s3::succeeded)
        .onFailure()
        .invoke(() -> LOG.warn("Could not abort a multipart upload; its parts stay in the store"))
        .onFailure()
        .recoverWithNull();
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
