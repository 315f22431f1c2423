package dev.countersign.cp.door.s3;

import dev.countersign.cp.door.Etags;
import dev.countersign.cp.door.Uploads;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Text;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The parts that a client wants joined, once they are found to be those that it uploaded. */
record Completion(S3Request request, List<Part> parts) {
  private static final long MIN_PART_BYTES = 5 << 20;

  static Completion of(S3Request request, Element body, List<Part> stored) {
    Map<String, Part> byNumber =
        stored.stream()
            .collect(Collectors.toMap(part -> Integer.toString(part.number()), part -> part));
    List<Part> parts = body.all("Part").stream().map(named -> match(named, byNumber)).toList();
    if (parts.isEmpty()) {
      throw S3Error.MALFORMED_XML.exception("name at least one part");
    }
    for (int i = 1; i < parts.size(); i++) {
      if (parts.get(i - 1).number() >= parts.get(i).number()) {
        throw S3Error.INVALID_PART_ORDER.exception("the parts' numbers must ascend");
      }
    }
    if (parts.stream().limit(parts.size() - 1L).anyMatch(part -> part.size() < MIN_PART_BYTES)) {
      throw S3Error.ENTITY_TOO_SMALL.exception("each part but the last needs at least 5 MiB");
    }
    String size = Long.toString(parts.stream().mapToLong(Part::size).sum());
    if (!request.header("x-amz-mp-object-size").orElse(size).equals(size)) {
      throw S3Error.INVALID_ARGUMENT.exception("the parts do not add up to x-amz-mp-object-size");
    }
    return new Completion(request, parts);
  }

  /** A stated checksum is that of the parts' checksums, or else it must be that of the whole. */
  Multi<Buffer> checking(Multi<Buffer> whole) {
    Optional<Checksum> kind = request.checksumKind();
    String stated = kind.flatMap(algorithm -> request.header(algorithm.header())).orElse("");
    if (kind.isEmpty() || stated.replace("-" + parts.size(), "").equals(composite(kind.get()))) {
      return whole;
    }
    Checksum.Sum sum = kind.get().start();
    return Uploads.checked(
        whole,
        chunk -> sum.update().accept(chunk.getBytes()),
        () -> {
          if (!sum.base64().equals(stated)) {
            throw kind.get().mismatch();
          }
        });
  }

  private String composite(Checksum kind) {
    Checksum.Sum sum = kind.start();
    parts.forEach(
        part ->
            sum.update()
                .accept(Base64.getDecoder().decode(part.checksum().replaceFirst(".*:", ""))));
    return sum.base64();
  }

  private static Part match(Element named, Map<String, Part> byNumber) {
    String number = named.text("PartNumber").strip();
    Part part = byNumber.get(number);
    if (part == null
        || !Etags.unquoted(named.text("ETag").strip()).equals(part.etag())
        || Stream.of(Checksum.values())
            .anyMatch(
                kind ->
                    !named.text(kind.element()).isEmpty()
                        && !part.checksum().equals(kind + ":" + named.text(kind.element())))) {
      throw S3Error.INVALID_PART.exception(
          "part " + Text.abridged(number) + " was not uploaded with this ETag and checksum");
    }
    return part;
  }
}
