package dev.countersign.cp.door.s3;

import dev.countersign.cp.door.Etags;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.xml.Element;
import io.netty.handler.codec.DateFormatter;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Date;
import java.util.Optional;
import java.util.Set;

/** The conditions that S3 takes on a delete: an ETag, a size and a time. */
final class DeleteConditions {

  private DeleteConditions() {}

  static Precondition of(S3Request request) {
    return with(
        request.precondition(),
        request.header("x-amz-if-match-size"),
        request.header("x-amz-if-match-last-modified-time"));
  }

  /** An empty element is a condition too: it must not make the delete unconditional. */
  static Precondition of(Element object) {
    Set<String> etags = object.first("ETag").map(Element::text).map(Etags::listed).orElse(Set.of());
    return with(
        Precondition.ofEtags(etags, Set.of()),
        object.first("Size").map(Element::text),
        object.first("LastModifiedTime").map(Element::text));
  }

  private static Precondition with(
      Precondition etags, Optional<String> size, Optional<String> time) {
    return new Precondition(
        etags.match(),
        etags.noneMatch(),
        size.stream().map(String::strip).mapToLong(DeleteConditions::size).findFirst(),
        time.map(String::strip).map(DeleteConditions::time),
        Optional.empty());
  }

  private static long size(String text) {
    if (!text.matches("[0-9]{1,18}")) {
      throw S3Error.INVALID_ARGUMENT.exception("the size to match must be a number of bytes");
    }
    return Long.parseLong(text);
  }

  /** S3's model says that this is an HTTP date, even in XML, where some clients write ISO 8601. */
  private static Instant time(String text) {
    Date httpDate = DateFormatter.parseHttpDate(text);
    try {
      return httpDate != null ? httpDate.toInstant() : OffsetDateTime.parse(text).toInstant();
    } catch (DateTimeException e) {
      throw S3Error.INVALID_ARGUMENT.exception("the time to match must be an HTTP date");
    }
  }
}
