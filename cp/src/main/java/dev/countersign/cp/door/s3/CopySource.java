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
import java.util.stream.Stream;

/** The object that {@code x-amz-copy-source} names, and the conditions on it. */
record CopySource(S3Request request, Name name, Optional<String> versionId) {
  static CopySource of(S3Request request) {
    String[] parts = request.header(S3Request.COPY_SOURCE).orElseThrow().split("\\?", 2);
    // As in a query, a plus is a space, and that is how s5cmd writes one.
    String path = Name.decode(parts[0].replace('+', ' '));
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
            .asInRfc9110();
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

  /** S3 takes a copy that would change nothing for a mistake. */
  void checkChangesSomething() {
    boolean changes =
        versionId.isPresent()
            || Stream.of("metadata-directive", "tagging-directive")
                .anyMatch(
                    header -> request.header("x-amz-" + header).equals(Optional.of("REPLACE")))
            || Stream.of(
                    "storage-class",
                    "checksum-algorithm",
                    "object-lock-mode",
                    "object-lock-legal-hold")
                .anyMatch(header -> request.header("x-amz-" + header).isPresent());
    if (name.equals(request.name()) && !changes) {
      throw S3Error.INVALID_REQUEST.exception(
          "a copy of an object onto itself must change something, such as its metadata");
    }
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
