package dev.countersign.cp.swift;

import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.service.problem.Problem;
import io.netty.handler.codec.DateFormatter;
import java.time.Instant;
import java.util.Date;
import java.util.Optional;
import java.util.stream.Stream;

/** The conditional headers of a read, in Swift's order. ETags may be bare or quoted. */
final class Conditions {
  private Conditions() {}

  /** Says whether the answer is 304. Throws 412 when a precondition fails. */
  static boolean notModified(Exchange exchange, Content content) {
    if (exchange.header("If-None-Match").filter(etags -> matches(etags, content)).isPresent()) {
      return true;
    }
    requireMatch(exchange, content);
    // RFC 9110 section 13.1.3: dates have whole seconds, so they must not overrule an ETag.
    if (exchange.header("If-None-Match").isEmpty()
        && date(exchange, "If-Modified-Since")
            .filter(since -> !modified(content).isAfter(since))
            .isPresent()) {
      return true;
    }
    requireUnchanged(exchange, content);
    return false;
  }

  private static void requireMatch(Exchange exchange, Content content) {
    if (exchange.header("If-Match").filter(etags -> !matches(etags, content)).isPresent()) {
      throw new Problem(412, "the object's ETag is not one that If-Match names");
    }
  }

  static void requireUnchanged(Exchange exchange, Content content) {
    requireMatch(exchange, content);
    if (date(exchange, "If-Unmodified-Since")
        .filter(since -> modified(content).isAfter(since))
        .isPresent()) {
      throw new Problem(412, "the object has changed since the time in If-Unmodified-Since");
    }
  }

  /** The {@code Range} header, unless {@code If-Range} shows that it is about another version. */
  static Optional<String> range(Exchange exchange, Content content) {
    boolean sameVersion =
        exchange
                .header("If-Range")
                .map(ObjectHeaders::unquoted)
                .orElse(content.etag())
                .equals(content.etag())
            || date(exchange, "If-Range").equals(Optional.of(modified(content)));
    return exchange.header("Range").filter(range -> sameVersion);
  }

  private static boolean matches(String etags, Content content) {
    return Stream.of(etags.split(","))
        .map(String::strip)
        .anyMatch(etag -> etag.equals("*") || ObjectHeaders.unquoted(etag).equals(content.etag()));
  }

  private static Instant modified(Content content) {
    return Timestamps.wholeSecond(content.stored().modified());
  }

  private static Optional<Instant> date(Exchange exchange, String header) {
    return exchange.header(header).map(DateFormatter::parseHttpDate).map(Date::toInstant);
  }
}
