package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.door.Etags;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Query;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The lists of unfinished uploads and of their parts. */
final class UploadListing {
  private UploadListing() {}

  static ObjectNode naming(Name name) {
    return Json.object().put("Bucket", name.container()).put("Key", name.object());
  }

  static ObjectNode parts(MultipartUpload upload, List<Part> fetched, int after, int max) {
    ObjectNode result =
        naming(upload.name())
            .put("UploadId", upload.id())
            .put("StorageClass", "STANDARD")
            .put("PartNumberMarker", after)
            .put("MaxParts", max)
            .put("IsTruncated", max > 0 && fetched.size() > max);
    ChecksumHeaders.writeScheme(result, upload.scheme());
    for (Part part : fetched.subList(0, Math.min(max, fetched.size()))) {
      ObjectNode entry =
          result
              .put("NextPartNumberMarker", part.number())
              .withArray("Part")
              .addObject()
              .put("PartNumber", part.number())
              .put("LastModified", S3Answers.time(part.modified()))
              .put("ETag", Etags.quoted(part.etag()))
              .put("Size", part.size());
      ChecksumHeaders.writeValue(entry, part.checksum());
    }
    return result;
  }

  /** One page of the uploads, which are all that follow the request's markers. */
  static ObjectNode uploads(S3Request request, List<MultipartUpload> uploads) {
    Query query = request.query();
    UnaryOperator<String> encoded = request.nameEncoding();
    int max = request.number("max-uploads", KeyListing.MAX_KEYS, KeyListing.MAX_KEYS);
    ListingQuery folders =
        new ListingQuery(query.get("prefix"), query.get("delimiter"), "", "", max, false, false);
    ObjectNode result =
        Json.object()
            .put("Bucket", request.name().container())
            .put("MaxUploads", max)
            .put("IsTruncated", false);
    Map.of(
            "prefix",
            "Prefix",
            "delimiter",
            "Delimiter",
            "key-marker",
            "KeyMarker",
            "upload-id-marker",
            "UploadIdMarker",
            "encoding-type",
            "EncodingType")
        .forEach(
            (parameter, element) -> {
              if (query.has(parameter)) {
                result.put(element, encoded.apply(query.get(parameter)));
              }
            });
    ArrayNode entries = result.putArray("Upload");
    ArrayNode prefixes = result.putArray("CommonPrefixes");
    String last = query.get("key-marker");
    for (MultipartUpload upload : uploads) {
      Optional<String> folder = folders.subdirOf(upload.name().object());
      if (folder.isPresent() && Name.ORDER.compare(folder.get(), last) <= 0) {
        continue;
      }
      if (entries.size() + prefixes.size() == max) {
        return result.put("IsTruncated", max > 0);
      }
      last = folder.orElse(upload.name().object());
      result
          .put("NextKeyMarker", encoded.apply(last))
          .put("NextUploadIdMarker", folder.isPresent() ? "" : upload.id());
      if (folder.isPresent()) {
        prefixes.addObject().put("Prefix", encoded.apply(last));
      } else {
        ChecksumHeaders.writeScheme(entries.addObject(), upload.scheme())
            .put("Key", encoded.apply(last))
            .put("UploadId", upload.id())
            .put("Initiated", S3Answers.time(upload.started()))
            .put("StorageClass", "STANDARD");
      }
    }
    return result;
  }
}
