package dev.countersign.client;

import static java.util.Objects.requireNonNull;

import dev.countersign.client.CountersignException.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An answer's body as a stream. Unlike the JDK's own, it gives up on a sender that stalls. */
final class IncomingBody extends InputStream implements Flow.Subscriber<List<ByteBuffer>> {
  private record Arrival(List<ByteBuffer> buffers, boolean last, @Nullable Throwable failure) {}

  private static final int ARRIVALS_AHEAD = 4;

  private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();
  private final Deque<ByteBuffer> unread = new ArrayDeque<>();
  private final URI origin;
  private final Duration patience;
  private volatile Flow.@Nullable Subscription subscription;
  private volatile boolean closed;
  private volatile boolean ended;

  IncomingBody(URI origin, Duration patience) {
    this.origin = origin;
    this.patience = patience;
  }

  @Override
  public void onSubscribe(Flow.Subscription source) {
    subscription = source;
    if (closed) {
      source.cancel();
    } else {
      source.request(ARRIVALS_AHEAD);
    }
  }

  @Override
  public void onNext(List<ByteBuffer> buffers) {
    arrivals.add(new Arrival(buffers, false, null));
  }

  @Override
  public void onError(Throwable failure) {
    arrivals.add(new Arrival(List.of(), true, failure));
  }

  @Override
  public void onComplete() {
    arrivals.add(new Arrival(List.of(), true, null));
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    while (unread.isEmpty()) {
      if (ended) {
        return -1;
      }
      awaitArrival();
    }
    ByteBuffer buffer = unread.getFirst();
    int count = Math.min(length, buffer.remaining());
    buffer.get(into, offset, count);
    if (!buffer.hasRemaining()) {
      unread.removeFirst();
    }
    return count;
  }

  /** Reads to the end, so that the connection can serve another request. */
  void finish() {
    try {
      transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      close();
    }
  }

  @Override
  public void close() {
    closed = true;
    Flow.Subscription source = subscription;
    if (source != null && !ended) {
      source.cancel();
    }
  }

  private void awaitArrival() throws IOException {
    if (closed) {
      throw new IOException("the answer is closed");
    }
    Arrival arrival;
    try {
      arrival = arrivals.poll(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      close();
      throw NetworkFailures.interrupted();
    }
    if (arrival == null) {
      close();
      throw NetworkFailures.stalled(origin, patience);
    }
    if (arrival.failure() != null) {
      close();
      throw new CountersignException(
          Kind.UNAVAILABLE, "the answer from " + origin + " broke off", arrival.failure());
    }
    arrival.buffers().stream().filter(ByteBuffer::hasRemaining).forEach(unread::add);
    ended = arrival.last();
    if (!ended) {
      requireNonNull(subscription).request(1);
    }
  }
}
