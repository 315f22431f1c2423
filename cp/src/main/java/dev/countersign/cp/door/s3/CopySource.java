package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.door.Conditions;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.Reads;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Query;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** The object that {@code x-amz-copy-source} names, and the conditions on it. */
record CopySource(S3Request request, Name name, Optional<String> versionId) {
  static CopySource of(S3Request request) {
    String[] parts = request.header(S3Request.COPY_SOURCE).orElseThrow().split("\\?", 2);
    String path = Name.decode(parts[0]);
    if (!path.matches("(?s)/?[^/]+/.+")) {
      throw S3Error.INVALID_ARGUMENT.exception(
          S3Request.COPY_SOURCE + " must be BUCKET/KEY, percent-encoded");
    }
    return new CopySource(
        request,
        Name.within(request.name().account(), path),
        parts.length == 1 ? Optional.empty() : Optional.of(versionIn(parts[1])));
  }

  private static String versionIn(String rawQuery) {
    Query query = Query.parse(rawQuery);
    if (!query.names().equals(Set.of(S3Request.VERSION_ID))) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "only ?versionId=ID may follow the key in " + S3Request.COPY_SOURCE);
    }
    return VersionHeaders.checkedId(query.get(S3Request.VERSION_ID));
  }

  /** As {@link Reads#read}, if the source meets the request's conditions. */
  <T> Uni<T> read(Reads reads, Permit permit, Function<Content, Uni<T>> use) {
    return reads.read(
        permit,
        name,
        versionId,
        Reads.View.JOINED,
        content ->
            use.apply(checked(content))
                .invoke(() -> VersionHeaders.tellSource(request, content.stored(), versionId)));
  }

  Content checked(Content content) {
    Conditions conditions =
        new Conditions(header -> request.header(S3Request.COPY_SOURCE + "-" + header))
            .withEtagOverDate();
    if (conditions.notModified(Etags.marked(content))) {
      throw S3Error.PRECONDITION_FAILED.exception("the source has not changed");
    }
    return content;
  }

  ByteRange range(Content content) {
    return request
        .header(S3Request.COPY_SOURCE + "-range")
        .map(
            header ->
                Optional.of(header)
                    .filter(text -> text.matches("bytes=[0-9]+-[0-9]+"))
                    .flatMap(
                        text -> ByteRange.parse(text.substring("bytes=".length()), Long.MAX_VALUE))
                    .filter(range -> range.length() > 0 && range.end() <= content.size())
                    .orElseThrow(
                        () ->
                            S3Error.INVALID_ARGUMENT.exception(
                                "the range to copy must be bytes=FIRST-LAST, within the source")))
        .orElse(ByteRange.all(content.size()));
  }

  /** The answer to the copy of an object. */
  static ObjectNode result(ObjectInfo copy) {
    return ChecksumHeaders.write(
        result(Etags.marked(copy), copy.modified()), copy.digests().checksum());
  }

  /** The answer to the copy of a part. */
  static ObjectNode result(Part part) {
    return ChecksumHeaders.writeValue(result(part.etag(), part.modified()), part.checksum());
  }

  private static ObjectNode result(String etag, Instant modified) {
    return Json.object()
        .put("ETag", Etags.quoted(etag))
        .put("LastModified", S3Answers.time(modified));
  }
}
