package dev.countersign.service.outbound;

import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.OptionalLong;

/** The body of a call: bytes in hand, or a stream that can be sent once. */
public final class Payload {
  public static final Payload NONE = of(List.of());

  private final Multi<Buffer> bytes;
  private final OptionalLong length;
  private final boolean inHand;
  private boolean started;

  private Payload(Multi<Buffer> bytes, OptionalLong length, boolean inHand) {
    this.bytes = bytes;
    this.length = length;
    this.inHand = inHand;
  }

  public static Payload of(List<Buffer> chunks) {
    return new Payload(
        Multi.createFrom().iterable(chunks),
        OptionalLong.of(chunks.stream().mapToLong(Buffer::length).sum()),
        true);
  }

  public static Payload of(String text) {
    return of(List.of(Buffer.buffer(text)));
  }

  public static Payload once(Multi<Buffer> bytes, OptionalLong length) {
    return new Payload(bytes, length, false);
  }

  /** The refusal of a body that ends before or after the length that came with it. */
  public static Invalid wrongLength() {
    return new Invalid("the body is not as long as was announced");
  }

  /** Whether it can still be sent from its start. */
  public boolean isIntact() {
    return inHand || !started;
  }

  boolean isInHand() {
    return inHand;
  }

  public OptionalLong length() {
    return length;
  }

  Multi<Buffer> start() {
    started = true;
    return bytes;
  }
}
