package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Multiparts;
import dev.countersign.cp.objects.Reads;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Query;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;

/** Requests about multipart uploads. All but the list of uploads need {@code write} on the key. */
@Singleton
class MultipartRequests {
  private static final String UPLOAD_ID = "uploadId";

  private final Access access;
  private final Multiparts multiparts;
  private final Reads reads;

  MultipartRequests(Access access, Multiparts multiparts, Reads reads) {
    this.access = access;
    this.multiparts = multiparts;
    this.reads = reads;
  }

  Uni<?> handle(S3Request request) {
    Name name = request.name();
    if (!request.query().has(UPLOAD_ID)) {
      if (name.isContainer() && request.method().equals("GET")) {
        return listUploads(request);
      }
      if (name.isObject() && request.method().equals("POST")) {
        return start(request);
      }
    }
    if (!name.isObject() || !request.query().has(UPLOAD_ID)) {
      throw SupportedFeatures.method(request);
    }
    SupportedFeatures.only(request, UPLOAD_ID, "partNumber", "max-parts", "part-number-marker");
    List<Need> needs = new ArrayList<>(List.of(new Need(Operation.WRITE, name)));
    request
        .header(S3Request.COPY_SOURCE)
        .ifPresent(any -> needs.add(new Need(Operation.READ, CopySource.of(request).name())));
    return access
        .require(request.caller(), needs)
        .chain(
            permit ->
                multiparts
                    .find(permit, name, request.query().get(UPLOAD_ID))
                    .call(upload -> proceed(request, permit, upload)));
  }

  private Uni<?> proceed(S3Request request, Permit permit, MultipartUpload upload) {
    return switch (request.method()) {
      case "PUT" ->
          request.header(S3Request.COPY_SOURCE).isPresent()
              ? copyPart(request, permit, upload)
              : putPart(request, permit, upload);
      case "POST" -> complete(request, permit, upload);
      case "GET" -> listParts(request, permit, upload);
      case "DELETE" -> multiparts.abort(permit, upload).invoke(() -> request.end(204));
      default -> throw SupportedFeatures.method(request);
    };
  }

  private Uni<?> start(S3Request request) {
    SupportedFeatures.only(request, "uploads");
    if (!LockHeaders.protection(request).equals(Protection.NONE)) {
      throw S3Error.NOT_IMPLEMENTED.exception("lock the version once its upload is complete");
    }
    return access
        .require(request.caller(), Operation.WRITE, request.name())
        .chain(
            permit ->
                multiparts.start(
                    permit, request.name(), KeyHeaders.changes(request).forNew(request.name())))
        .invoke(
            upload ->
                S3Answers.send(
                    request.context(),
                    "InitiateMultipartUploadResult",
                    UploadListing.naming(upload).put("UploadId", upload.id())));
  }

  private Uni<?> putPart(S3Request request, Permit permit, MultipartUpload upload) {
    S3Body body = new S3Body(request, true);
    return multiparts
        .putPart(
            permit,
            upload,
            partNumber(request),
            body.toUpload(upload.attributes(), Precondition.NONE),
            body::checksum)
        .invoke(
            part -> {
              body.echoChecksum();
              request.response().putHeader("ETag", Etags.quoted(part.etag())).end();
            });
  }

  private Uni<?> copyPart(S3Request request, Permit permit, MultipartUpload upload) {
    CopySource source = CopySource.of(request);
    int number = partNumber(request);
    Uni<Part> copied =
        source.read(
            reads,
            permit,
            content -> multiparts.copyPart(permit, upload, number, content, source.range(content)));
    return S3Answers.sendPatiently(
        request.context(),
        "CopyPartResult",
        copied.map(part -> CopySource.result(part.etag(), part.modified())));
  }

  private Uni<?> complete(S3Request request, Permit permit, MultipartUpload upload) {
    Precondition precondition = request.precondition();
    return new S3Body(request, false)
        .xml("CompleteMultipartUpload")
        .chain(
            body ->
                multiparts
                    .parts(permit, upload, 0, Part.MAX_NUMBER)
                    .map(stored -> Completion.of(request, body, stored)))
        .chain(
            completion ->
                answerCompleted(
                    request,
                    upload,
                    multiparts.complete(
                        permit, upload, completion.parts(), precondition, completion::checking)));
  }

  private static Uni<?> answerCompleted(
      S3Request request, MultipartUpload upload, Uni<ObjectInfo> joined) {
    Uni<ObjectNode> result =
        joined
            .invoke(object -> VersionHeaders.tell(request, object))
            .map(
                object ->
                    UploadListing.naming(upload)
                        .put("Location", request.http().path())
                        .put("ETag", Etags.quoted(object.etag())));
    return S3Answers.sendPatiently(request.context(), "CompleteMultipartUploadResult", result);
  }

  private Uni<?> listParts(S3Request request, Permit permit, MultipartUpload upload) {
    int after = request.number("part-number-marker", 0, Part.MAX_NUMBER);
    int max = request.number("max-parts", KeyListing.MAX_KEYS, KeyListing.MAX_KEYS);
    return multiparts
        .parts(permit, upload, after, max + 1)
        .invoke(
            parts ->
                S3Answers.send(
                    request.context(),
                    "ListPartsResult",
                    UploadListing.parts(upload, parts, after, max)));
  }

  private Uni<?> listUploads(S3Request request) {
    SupportedFeatures.only(
        request,
        "uploads",
        "prefix",
        "delimiter",
        "key-marker",
        "upload-id-marker",
        "max-uploads",
        "encoding-type");
    Query query = request.query();
    Name prefix = request.name().withObject(query.get("prefix"));
    return access
        .require(request.caller(), Operation.LIST, prefix)
        .chain(
            permit ->
                multiparts.list(
                    permit, prefix, query.get("key-marker"), query.get("upload-id-marker")))
        .invoke(
            uploads ->
                S3Answers.send(
                    request.context(),
                    "ListMultipartUploadsResult",
                    UploadListing.uploads(request, uploads)));
  }

  private static int partNumber(S3Request request) {
    int number = request.number("partNumber", 0, Integer.MAX_VALUE);
    if (number < 1 || number > Part.MAX_NUMBER) {
      throw S3Error.INVALID_ARGUMENT.exception("partNumber must be from 1 to " + Part.MAX_NUMBER);
    }
    return number;
  }
}
