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
import dev.countersign.cp.store.ChecksumAlgorithm;
import dev.countersign.cp.store.ChecksumScheme;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Query;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Requests about multipart uploads. All but the list of uploads need {@code write} on the key. */
@Singleton
class MultipartRequests {
  private static final String UPLOAD_ID = "uploadId";

  private final Access access;
  private final Multiparts multiparts;
  private final Reads reads;
  private final ExpirationHeader expiration;

  MultipartRequests(
      Access access, Multiparts multiparts, Reads reads, ExpirationHeader expiration) {
    this.access = access;
    this.multiparts = multiparts;
    this.reads = reads;
    this.expiration = expiration;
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
                request.method().equals("POST")
                    ? complete(request, permit)
                    : find(request, permit).call(upload -> proceed(request, permit, upload)));
  }

  private Uni<MultipartUpload> find(S3Request request, Permit permit) {
    return multiparts.find(permit, request.name(), request.query().get(UPLOAD_ID));
  }

  private Uni<?> proceed(S3Request request, Permit permit, MultipartUpload upload) {
    return switch (request.method()) {
      case "PUT" ->
          request.header(S3Request.COPY_SOURCE).isPresent()
              ? copyPart(request, permit, upload)
              : putPart(request, permit, upload);
      case "GET" -> listParts(request, permit, upload);
      case "DELETE" -> multiparts.abort(permit, upload).invoke(() -> request.end(204));
      default -> throw SupportedFeatures.method(request);
    };
  }

  private Uni<?> start(S3Request request) {
    SupportedFeatures.only(request, "uploads");
    Name name = request.name();
    return access
        .require(request.caller(), Operation.WRITE, name)
        .chain(
            permit ->
                multiparts.start(
                    permit,
                    name,
                    KeyHeaders.changes(request).forNew(name).withTags(Tags.inHeader(request)),
                    LockHeaders.protection(request),
                    ChecksumHeaders.scheme(request)))
        .invoke(upload -> answerStarted(request, upload));
  }

  private static void answerStarted(S3Request request, MultipartUpload upload) {
    upload
        .scheme()
        .ifPresent(scheme -> ChecksumHeaders.write(request.response().headers(), scheme));
    S3Answers.send(
        request.context(),
        "InitiateMultipartUploadResult",
        UploadListing.naming(upload.name()).put("UploadId", upload.id()));
  }

  private Uni<?> putPart(S3Request request, Permit permit, MultipartUpload upload) {
    Optional<ChecksumAlgorithm> wanted = upload.scheme().map(ChecksumScheme::algorithm);
    Optional<ChecksumAlgorithm> sent = ChecksumHeaders.sent(request);
    if (wanted.isPresent() && sent.isPresent() && !wanted.equals(sent)) {
      throw S3Error.INVALID_REQUEST.exception(
          "the upload was started with %s checksums, so a part cannot have %s"
              .formatted(wanted.get(), sent.get()));
    }
    Upload content = new S3Body(request, true).toUpload(upload.attributes(), Precondition.NONE);
    return multiparts
        .putPart(permit, upload, KeyDownloads.partNumber(request), content)
        .invoke(
            part -> {
              MultiMap headers =
                  request.response().headers().set("ETag", Etags.quoted(part.etag()));
              part.checksum()
                  .ifPresent(
                      sum -> headers.set(ChecksumHeaders.header(sum.algorithm()), sum.value()));
              request.end(200);
            });
  }

  private Uni<?> copyPart(S3Request request, Permit permit, MultipartUpload upload) {
    CopySource source = CopySource.of(request);
    int number = KeyDownloads.partNumber(request);
    Uni<Part> copied =
        source.read(
            reads,
            permit,
            content -> multiparts.copyPart(permit, upload, number, content, source.range(content)));
    return S3Answers.sendPatiently(
        request.context(), "CopyPartResult", copied.map(CopySource::result));
  }

  private Uni<?> complete(S3Request request, Permit permit) {
    Precondition precondition = request.precondition();
    return new S3Body(request, false)
        .xml("CompleteMultipartUpload", Completion.MAX_BYTES)
        .map(body -> join(permit, new Completion(request, body), precondition))
        .chain(
            joined ->
                answerCompleted(
                    request, joined.call(object -> expiration.tell(request, permit, object))));
  }

  /** An upload that is gone may have been completed by this same request, whose answer was lost. */
  private Uni<ObjectInfo> join(Permit permit, Completion completion, Precondition precondition) {
    S3Request request = completion.request();
    String id = request.query().get(UPLOAD_ID);
    return find(request, permit)
        .chain(
            upload ->
                multiparts
                    .parts(permit, upload, 0, Part.MAX_NUMBER)
                    .call(
                        stored ->
                            stored.isEmpty() ? find(request, permit) : Uni.createFrom().voidItem())
                    .map(stored -> completion.joining(upload, stored))
                    .chain(joining -> multiparts.complete(permit, upload, joining, precondition)))
        .onFailure(BadSegment.class)
        .transform(
            gone -> S3Error.INVALID_PART.exception("a part was replaced or removed meanwhile"))
        .onFailure(NoSuchUpload.class)
        .recoverWithUni(() -> multiparts.completed(permit, request.name(), id, completion.etags()));
  }

  private static Uni<?> answerCompleted(S3Request request, Uni<ObjectInfo> joined) {
    Uni<ObjectNode> result =
        joined
            .invoke(object -> VersionHeaders.tell(request, object))
            .map(
                object ->
                    ChecksumHeaders.write(
                        UploadListing.naming(object.name())
                            .put("Location", request.http().path())
                            .put("ETag", Etags.quoted(Etags.marked(object))),
                        object.digests().checksum()));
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
}
