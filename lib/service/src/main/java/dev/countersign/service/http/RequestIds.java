package dev.countersign.service.http;

import io.vertx.core.http.HttpServerRequest;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;

/** Ids in the form of Swift's transaction ids. A client's own is never taken over. */
public final class RequestIds {
  public static final String HEADER = "X-Request-Id";

  private RequestIds() {}

  static String next(InstantSource clock) {
    HexFormat hex = HexFormat.of();
    Random random = ThreadLocalRandom.current();
    return "tx"
        + hex.toHexDigits(random.nextLong())
        + hex.toHexDigits(random.nextInt()).substring(3)
        + "-"
        + hex.toHexDigits(clock.millis() / 1000).substring(6);
  }

  public static String of(HttpServerRequest request) {
    return request.response().headers().get(HEADER);
  }
}
