package dev.countersign.service.outbound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.smallrye.mutiny.Multi;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;

/** Another server's answer. Either {@code body} holds it, or else {@code stream} gives it. */
public record Reply(
    int status, MultiMap headers, Buffer body, Multi<Buffer> stream, Runnable abandon) {
  public boolean isSuccess() {
    return status / 100 == 2;
  }

  /** The header read as UTF-8, and empty when it is absent. */
  public String header(String name) {
    return new String(requireNonNullElse(headers.get(name), "").getBytes(ISO_8859_1), UTF_8);
  }

  public long number(String name) {
    String value = header(name);
    return value.matches("[0-9]{1,18}") ? Long.parseLong(value) : 0;
  }

  @Override
  public String toString() {
    return "a " + status;
  }
}
