package dev.countersign.cp.testing;

import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.cp.testing.Calls.joined;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.util.function.Supplier;
import org.assertj.core.api.AbstractThrowableAssert;

/** Waits for the outcome of a call. It makes no difference whether that throws or fails later. */
public final class Calls {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private Calls() {}

  public static <T> T await(Uni<T> call) {
    return call.await().atMost(PATIENCE);
  }

  public static Uni<Buffer> joined(Multi<Buffer> bytes) {
    return bytes.collect().in(Buffer::buffer, Buffer::appendBuffer);
  }

  public static String text(Multi<Buffer> bytes) {
    return await(joined(bytes)).toString();
  }

  public static AbstractThrowableAssert<?, ? extends Throwable> assertFails(
      Class<? extends Throwable> expected, Supplier<Uni<?>> call) {
    return assertThatThrownBy(() -> await(call.get())).isInstanceOf(expected);
  }
}
