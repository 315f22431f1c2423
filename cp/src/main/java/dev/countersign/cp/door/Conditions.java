package dev.countersign.cp.door;

import dev.countersign.cp.objects.Content;
import dev.countersign.cp.store.Timestamps;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.netty.handler.codec.DateFormatter;
import io.vertx.core.http.HttpServerRequest;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Date;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A request's conditional headers, in Swift's order. ETags may be bare or quoted.
 *
 * @param roundsUp whether an object's time is rounded up to a second, as only Swift does
 */
public record Conditions(Function<String, Optional<String>> header, boolean roundsUp) {
  public Conditions(Function<String, Optional<String>> header) {
    this(header, true);
  }

  public static Conditions of(HttpServerRequest request) {
    return new Conditions(
        name -> Optional.ofNullable(request.getHeader(name)).filter(value -> !value.isBlank()));
  }

  /** Says whether the answer is 304. Throws when a precondition fails. */
  public boolean notModified(Content content) {
    if (header.apply("If-None-Match").filter(etags -> matches(etags, content.etag())).isPresent()) {
      return true;
    }
    requireMatch(content);
    // RFC 9110 section 13.1.3: dates have whole seconds, so they must not overrule an ETag.
    if (header.apply("If-None-Match").isEmpty()
        && date("If-Modified-Since")
            .filter(since -> !modified(content).isAfter(since))
            .isPresent()) {
      return true;
    }
    requireUnchanged(content);
    return false;
  }

  public void requireUnchanged(Content content) {
    requireMatch(content);
    if (date("If-Unmodified-Since").filter(since -> modified(content).isAfter(since)).isPresent()) {
      throw new PreconditionFailed("the object has changed since the time in If-Unmodified-Since");
    }
  }

  /**
   * As RFC 9110 and S3 have it, and Swift does not: an ETag that matches settles the matter, and
   * times are rounded down.
   */
  public Conditions asInRfc9110() {
    return new Conditions(
        name ->
            name.equals("If-Unmodified-Since") && header.apply("If-Match").isPresent()
                ? Optional.empty()
                : header.apply(name),
        false);
  }

  /** The {@code Range} header, unless {@code If-Range} shows that it is about another version. */
  Optional<String> range(Content content) {
    boolean sameVersion =
        header.apply("If-Range").map(Etags::unquoted).orElse(content.etag()).equals(content.etag())
            || date("If-Range").equals(Optional.of(modified(content)));
    return header.apply("Range").filter(range -> sameVersion);
  }

  /** Whether the list, which may be a star, names this ETag. */
  public static boolean matches(String list, String etag) {
    return Stream.of(list.split(","))
        .map(String::strip)
        .anyMatch(named -> named.equals("*") || Etags.unquoted(named).equals(etag));
  }

  private void requireMatch(Content content) {
    if (header.apply("If-Match").filter(etags -> !matches(etags, content.etag())).isPresent()) {
      throw new PreconditionFailed("the object's ETag is not one that If-Match names");
    }
  }

  private Instant modified(Content content) {
    Instant exact = content.stored().modified();
    return roundsUp ? Timestamps.wholeSecond(exact) : exact.truncatedTo(ChronoUnit.SECONDS);
  }

  private Optional<Instant> date(String name) {
    return header.apply(name).map(DateFormatter::parseHttpDate).map(Date::toInstant);
  }
}
