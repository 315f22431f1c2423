package dev.countersign.cp.door.s3;

import dev.countersign.cp.door.Conditions;
import dev.countersign.cp.door.Downloads;
import dev.countersign.cp.door.Ranges;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.Digests;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Optional;

/** The answer to a GET or HEAD of an object or of one of its parts, with its checksum. */
public final class KeyDownloads {
  private static final String PART_NUMBER = "partNumber";

  /**
   * The bytes that a request asks for by their part's number.
   *
   * @param checksum of just these bytes
   */
  record Selected(ByteRange range, Optional<Checksum> checksum) {}

  private KeyDownloads() {}

  public static Uni<Void> answer(S3Request request, Content content) {
    MultiMap headers = KeyHeaders.describe(request, content);
    Tags.describe(headers, content.stored().attributes().tags());
    Conditions conditions = Conditions.of(request.http()).asInRfc9110();
    // boto3 would hold a 304's empty body against the checksum, and fail with a TypeError.
    boolean isUnchanged = conditions.notModified(content);
    if (!request.query().has(PART_NUMBER)) {
      // A client would hold the bytes of a range against the checksum of the whole.
      if (request.header("Range").isEmpty() && !isUnchanged) {
        addChecksum(request, headers, content, content.digests().checksum());
      }
      return rangeOfHead(request, content)
          .map(
              range -> Downloads.answerPart(request.context(), content, headers, conditions, range))
          .orElseGet(() -> Downloads.answer(request.context(), content, headers, conditions));
    }
    Selected part = select(request, content);
    addChecksum(request, headers, content, isUnchanged ? Optional.empty() : part.checksum());
    if (!content.digests().parts().isEmpty()) {
      headers.set("x-amz-mp-parts-count", Integer.toString(content.digests().parts().size()));
    }
    return Downloads.answerPart(request.context(), content, headers, conditions, part.range());
  }

  static int partNumber(S3Request request) {
    int number = request.number(PART_NUMBER, 0, Integer.MAX_VALUE);
    if (number < 1 || number > Part.MAX_NUMBER) {
      throw S3Error.INVALID_ARGUMENT.exception("partNumber must be from 1 to " + Part.MAX_NUMBER);
    }
    return number;
  }

  /** An object that came in one piece is its own first part. */
  static Selected select(S3Request request, Content content) {
    int number = partNumber(request);
    if (request.header("Range").isPresent()) {
      throw S3Error.INVALID_REQUEST.exception("ask for a Range or a partNumber, not for both");
    }
    Digests digests = content.digests();
    List<Digests.Part> parts =
        digests.parts().isEmpty()
            ? List.of(
                new Digests.Part(
                    content.size(), digests.checksum().filter(sum -> !sum.isComposite())))
            : digests.parts();
    if (number > parts.size()) {
      throw S3Error.INVALID_PART.exception("the object's last part has the number " + parts.size());
    }
    long offset = parts.stream().limit(number - 1L).mapToLong(Digests.Part::size).sum();
    Digests.Part part = parts.get(number - 1);
    return new Selected(new ByteRange(offset, part.size()), part.checksum());
  }

  /** Unlike HTTP, S3 applies a range to a HEAD too. */
  private static Optional<ByteRange> rangeOfHead(S3Request request, Content content) {
    return request
        .header("Range")
        .filter(header -> request.method().equals("HEAD"))
        .map(header -> Ranges.parse(header, content.size()))
        .filter(ranges -> ranges.size() == 1)
        .map(ranges -> ranges.get(0));
  }

  /** The type is the object's, also beside the checksum of a part. */
  private static void addChecksum(
      S3Request request, MultiMap headers, Content content, Optional<Checksum> checksum) {
    if (checksum.isPresent()
        && request.header("x-amz-checksum-mode").filter("ENABLED"::equalsIgnoreCase).isPresent()) {
      boolean composite = content.digests().checksum().filter(Checksum::isComposite).isPresent();
      ChecksumHeaders.write(headers, checksum.get());
      headers.set(ChecksumHeaders.TYPE, ChecksumHeaders.type(composite));
    }
  }
}
