package dev.countersign.cp.door.s3;

import dev.countersign.cp.door.Etags;
import dev.countersign.cp.door.Uploads;
import dev.countersign.cp.objects.multipart.Joining;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.ChecksumAlgorithm;
import dev.countersign.cp.store.ChecksumScheme;
import dev.countersign.cp.store.Digests;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Text;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a client asks to have joined, held against the parts that it has uploaded. */
record Completion(S3Request request, Element body) {
  /** Room for 10,000 parts with the longest checksums. */
  static final int MAX_BYTES = 4 << 20;

  private static final long MIN_PART_BYTES = 5 << 20;

  /** The MD5s of the parts that the client names. */
  List<String> etags() {
    return body.all("Part").stream().map(Completion::etagOf).toList();
  }

  Joining joining(MultipartUpload upload, List<Part> stored) {
    List<Part> parts = chosenFrom(stored);
    List<Digests.Part> digests = parts.stream().map(Part::digest).toList();
    List<Checksum> derived =
        schemes(upload, parts).stream().flatMap(scheme -> scheme.over(digests).stream()).toList();
    Optional<Checksum> stated = stated();
    if (stated.isEmpty()) {
      return Joining.of(parts, derived.stream().findFirst());
    }
    Optional<Checksum> agreed =
        derived.stream().filter(sum -> agree(stated.get(), sum)).findFirst();
    if (agreed.isPresent()) {
      return Joining.of(parts, agreed);
    }
    if (upload.scheme().isPresent()
        || stated.get().isComposite()
        || derived.stream().anyMatch(sum -> !sum.isComposite())) {
      throw ChecksumHeaders.mismatch(stated.get().algorithm());
    }
    // Nobody named this algorithm before now, so only the bytes can tell.
    return new Joining(parts, stated, Optional.of(bytes -> checking(bytes, stated.get())));
  }

  private List<Part> chosenFrom(List<Part> stored) {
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
    return parts;
  }

  /**
   * The ways in which the object's checksum may come about, the best first. If the upload's start
   * named none, the algorithm is that of the stated checksum, or else that of the parts.
   */
  private List<ChecksumScheme> schemes(MultipartUpload upload, List<Part> parts) {
    Optional<ChecksumAlgorithm> algorithm =
        ChecksumHeaders.sent(request).or(() -> parts.get(0).checksum().map(Checksum::algorithm));
    Stream<ChecksumScheme> possible =
        upload
            .scheme()
            .map(Stream::of)
            .orElseGet(() -> algorithm.stream().flatMap(Completion::ofEitherType));
    Optional<Boolean> composite = ChecksumHeaders.asksForComposite(request);
    List<ChecksumScheme> schemes =
        possible
            .filter(scheme -> scheme.composite() == composite.orElse(scheme.composite()))
            .toList();
    if (upload.scheme().isPresent() && schemes.isEmpty()) {
      throw S3Error.BAD_DIGEST.exception(
          "the upload was started with another " + ChecksumHeaders.TYPE);
    }
    return schemes;
  }

  private Optional<Checksum> stated() {
    return ChecksumHeaders.sent(request)
        .map(
            algorithm ->
                new Checksum(
                    algorithm, request.header(ChecksumHeaders.header(algorithm)).orElse("")));
  }

  private static Stream<ChecksumScheme> ofEitherType(ChecksumAlgorithm algorithm) {
    return Stream.of(new ChecksumScheme(algorithm, false), new ChecksumScheme(algorithm, true));
  }

  /** A client may leave the number of parts off a composite checksum. */
  private static boolean agree(Checksum stated, Checksum derived) {
    return stated.algorithm() == derived.algorithm()
        && List.of(derived.value(), derived.base64()).contains(stated.value());
  }

  private static Multi<Buffer> checking(Multi<Buffer> whole, Checksum stated) {
    ChecksumAlgorithm.Sum sum = stated.algorithm().start();
    return Uploads.checked(
        whole,
        chunk -> sum.update(chunk.getBytes()),
        () -> {
          if (!sum.finish().equals(stated)) {
            throw ChecksumHeaders.mismatch(stated.algorithm());
          }
        });
  }

  private static Part match(Element named, Map<String, Part> byNumber) {
    String number = named.text("PartNumber").strip();
    Part part = byNumber.get(number);
    if (part == null
        || !etagOf(named).equals(part.etag())
        || !checksumsOf(named).allMatch(sum -> part.checksum().equals(Optional.of(sum)))) {
      throw S3Error.INVALID_PART.exception(
          "part " + Text.abridged(number) + " was not uploaded with this ETag and checksum");
    }
    return part;
  }

  private static String etagOf(Element named) {
    return Etags.unquoted(named.text("ETag").strip());
  }

  private static Stream<Checksum> checksumsOf(Element named) {
    return Stream.of(ChecksumAlgorithm.values())
        .map(
            algorithm ->
                new Checksum(algorithm, named.text(ChecksumHeaders.element(algorithm)).strip()))
        .filter(sum -> !sum.value().isEmpty());
  }
}
