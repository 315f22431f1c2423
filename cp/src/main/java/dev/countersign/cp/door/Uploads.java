package dev.countersign.cp.door;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.RequestBody;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.LengthRequired;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What every front door asks of an upload's framing. */
public final class Uploads {
  private Uploads() {}

  /** The body's length, which is empty if it comes in chunks. */
  public static OptionalLong length(HttpServerRequest request) {
    String encoding = request.getHeader("Transfer-Encoding");
    if (encoding != null && !encoding.equalsIgnoreCase("chunked")) {
      throw new InvalidInputException("the only Transfer-Encoding is chunked");
    }
    OptionalLong length = RequestBody.declaredLength(request);
    if (encoding == null && length.isEmpty()) {
      throw new LengthRequired("an upload needs Content-Length or Transfer-Encoding: chunked");
    }
    return encoding == null ? length : OptionalLong.empty();
  }

  /** Fails unless the body has this length. */
  public static Multi<Buffer> ofLength(Multi<Buffer> body, long length, Supplier<Failure> fault) {
    AtomicLong seen = new AtomicLong();
    return checked(
        body,
        chunk -> {
          if (seen.addAndGet(chunk.length()) > length) {
            throw fault.get();
          }
        },
        () -> {
          if (seen.get() != length) {
            throw fault.get();
          }
        });
  }

  /**
   * Shows each chunk to a check that may throw at the end. The last chunk waits for that, since a
   * backend stores an object as soon as it has the announced number of bytes.
   */
  public static Multi<Buffer> checked(
      Multi<Buffer> body, Consumer<Buffer> update, Runnable finish) {
    AtomicReference<Buffer> held = new AtomicReference<>(Buffer.buffer());
    return body.filter(chunk -> chunk.length() > 0)
        .invoke(update)
        .map(held::getAndSet)
        .onCompletion()
        .switchTo(
            () ->
                Multi.createFrom()
                    .item(
                        () -> {
                          finish.run();
                          return held.get();
                        }))
        .filter(chunk -> chunk.length() > 0);
  }
}
