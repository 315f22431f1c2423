package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.door.WholeObjects;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.Digests;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.protocol.Json;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.stream.Stream;

/** GetObjectAttributes, which needs {@code read}. */
@Singleton
class ObjectAttributes implements Subresource {
  private static final String WANTED = "x-amz-object-attributes";
  private static final List<String> KNOWN =
      List.of("ETag", "Checksum", "ObjectParts", "StorageClass", "ObjectSize");
  private static final int MAX_PARTS = 1000;

  private final WholeObjects objects;

  ObjectAttributes(WholeObjects objects) {
    this.objects = objects;
  }

  @Override
  public List<S3Operation> operations() {
    return List.of(
        S3Operation.onObject("GET", "attributes")
            .withOptions(S3Request.VERSION_ID)
            .handledBy(this::get));
  }

  static ObjectNode describe(S3Request request, Content content) {
    List<String> wanted = wanted(request);
    Digests digests = content.digests();
    ObjectNode result = Json.object().put("ETag", content.etag());
    if (digests.checksum().isPresent()) {
      ChecksumHeaders.write(result.putObject("Checksum"), digests.checksum());
    }
    if (!digests.parts().isEmpty()) {
      result.set("ObjectParts", page(request, digests.parts()));
    }
    return result.put("StorageClass", "STANDARD").put("ObjectSize", content.size()).retain(wanted);
  }

  private Uni<?> get(S3Request request) {
    return objects
        .read(request.caller(), request.name(), request.versionId(), Uni.createFrom()::item)
        .invoke(
            content -> {
              ObjectNode result = describe(request, content);
              request
                  .response()
                  .putHeader("Last-Modified", Timestamps.http(content.stored().modified()));
              VersionHeaders.describe(request.response().headers(), request, content.stored());
              S3Answers.send(request.context(), "GetObjectAttributesResponse", result);
            });
  }

  /** Some clients send one header with a list, and others a header for each attribute. */
  private static List<String> wanted(S3Request request) {
    List<String> wanted =
        request.headers().getAll(WANTED).stream()
            .flatMap(list -> Stream.of(list.split(",")))
            .map(String::strip)
            .toList();
    if (wanted.isEmpty() || !KNOWN.containsAll(wanted)) {
      throw S3Error.INVALID_ARGUMENT.exception(WANTED + " must name some of " + KNOWN);
    }
    return wanted;
  }

  private static ObjectNode page(S3Request request, List<Digests.Part> parts) {
    int after = number(request, "x-amz-part-number-marker", 0, Part.MAX_NUMBER);
    int max = number(request, "x-amz-max-parts", MAX_PARTS, MAX_PARTS);
    int last = Math.min(parts.size(), after + max);
    ObjectNode page =
        Json.object()
            .put("PartsCount", parts.size())
            .put("PartNumberMarker", after)
            .put("NextPartNumberMarker", last)
            .put("MaxParts", max)
            .put("IsTruncated", last < parts.size());
    for (int number = after + 1; number <= last; number++) {
      Digests.Part part = parts.get(number - 1);
      ObjectNode entry = page.withArray("Part").addObject();
      ChecksumHeaders.writeValue(
          entry.put("PartNumber", number).put("Size", part.size()), part.checksum());
    }
    return page;
  }

  private static int number(S3Request request, String header, int fallback, int max) {
    String text = request.header(header).orElse(Integer.toString(fallback));
    if (!text.matches("[0-9]{1,10}")) {
      throw S3Error.INVALID_ARGUMENT.exception(header + " must be a whole number");
    }
    return (int) Math.min(max, Long.parseLong(text));
  }
}
