package dev.countersign.service.outbound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.MultiMap;
import java.net.URI;
import java.util.Map;
import java.util.Set;

/** A request to another server. The target is sent as it stands. */
public record Call(
    String method,
    URI server,
    String target,
    MultiMap headers,
    Payload payload,
    boolean streamsReply) {
  private static final Set<String> SAFE = Set.of("GET", "HEAD", "PROPFIND");

  public static Call of(String method, URI server, String target) {
    return new Call(
        method, server, target, MultiMap.caseInsensitiveMultiMap(), Payload.NONE, false);
  }

  public static Call of(String method, URI url) {
    return of(
        method,
        url,
        (url.getRawPath().isEmpty() ? "/" : url.getRawPath())
            + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery()));
  }

  /** Sets a header, to the text in UTF-8. */
  public Call with(String name, String text) {
    headers.set(name, new String(text.getBytes(UTF_8), ISO_8859_1));
    return this;
  }

  public Call with(Map<String, String> more) {
    more.forEach(this::with);
    return this;
  }

  public Call sending(Payload body) {
    return new Call(method, server, target, headers, body, streamsReply);
  }

  /** A successful reply's body is then left to {@link Reply#stream}. */
  public Call streamed() {
    return new Call(method, server, target, headers, payload, true);
  }

  boolean isSafe() {
    return SAFE.contains(method);
  }

  @Override
  public String toString() {
    return method + " to " + server.getHost();
  }
}
