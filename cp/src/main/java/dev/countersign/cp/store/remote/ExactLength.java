package dev.countersign.cp.store.remote;

import dev.countersign.service.outbound.Outbound;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.List;

/**
 * Passes on a download that must have a given length. Its last chunk waits for its end, so that a
 * reader never gets what looks like the whole of a body that is too long.
 */
final class ExactLength {
  private final Outbound link;
  private long remaining;
  private List<Buffer> last = List.of();

  private ExactLength(Outbound link, long length) {
    this.link = link;
    this.remaining = length;
  }

  /** The result may be subscribed to once. */
  static Multi<Buffer> of(Outbound link, Multi<Buffer> bytes, long length) {
    ExactLength count = new ExactLength(link, length);
    return bytes.filter(count::passes).onCompletion().continueWith(count::end);
  }

  private boolean passes(Buffer chunk) {
    remaining -= chunk.length();
    if (remaining < 0) {
      throw link.unexpected("it sent more bytes than the object has");
    }
    if (remaining == 0 && chunk.length() > 0) {
      last = List.of(chunk);
    }
    return remaining > 0;
  }

  private List<Buffer> end() {
    if (remaining > 0) {
      throw link.unexpected("it sent fewer bytes than the object has");
    }
    return last;
  }
}
