package dev.countersign.cp.door.s3;

import dev.countersign.cp.store.Timestamps;
import io.netty.handler.codec.DateFormatter;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.RoutingContext;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Date;

/**
 * Keeps an answer's times from lying after its {@code Date}. Tools skip an object that seems to
 * come from the future, or take it for newer than a file that was edited since.
 */
final class Dates {
  private static final String LAST_MODIFIED = "Last-Modified";

  private Dates() {}

  /** The date is taken last, since an object may be written while the request is under way. */
  static void stampOnAnswer(RoutingContext context, InstantSource clock) {
    context.addHeadersEndHandler(any -> stamp(context.response().headers(), clock.instant()));
  }

  /** A backend's clock may run ahead of the CP's, and Swift's S3 API rounds up. */
  static Instant notAfter(Instant now, Instant modified) {
    return modified.isAfter(now) ? now : modified;
  }

  static void stamp(MultiMap headers, Instant now) {
    headers.set("Date", Timestamps.httpDate(now));
    if (headers.contains(LAST_MODIFIED)) {
      Date modified = DateFormatter.parseHttpDate(headers.get(LAST_MODIFIED));
      headers.set(LAST_MODIFIED, Timestamps.httpDate(notAfter(now, modified.toInstant())));
    }
  }
}
