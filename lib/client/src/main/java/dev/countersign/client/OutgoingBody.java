package dev.countersign.client;

import java.io.FilterInputStream;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One sending of a body. It tells a silent server from a slow source or a long upload. */
final class OutgoingBody extends FilterInputStream {
  private final long length;
  private volatile long lastProgress = System.nanoTime();
  private volatile boolean waitingForSource;
  private volatile @Nullable IOException sourceFailure;

  OutgoingBody(Body body) throws IOException {
    super(body.open());
    length = body.length();
  }

  BodyPublisher publisher() {
    if (length == 0) {
      return BodyPublishers.noBody();
    }
    BodyPublisher chunked = BodyPublishers.ofInputStream(() -> this);
    return length == Body.UNKNOWN_LENGTH ? chunked : BodyPublishers.fromPublisher(chunked, length);
  }

  @Override
  public int read(byte[] into, int offset, int count) throws IOException {
    waitingForSource = true;
    try {
      return in.read(into, offset, count);
    } catch (IOException e) {
      sourceFailure = e;
      throw e;
    } finally {
      lastProgress = System.nanoTime();
      waitingForSource = false;
    }
  }

  /** How long the server has neither taken a byte nor answered. */
  Duration idle() {
    return waitingForSource ? Duration.ZERO : Duration.ofNanos(System.nanoTime() - lastProgress);
  }

  void rethrowSourceFailure() throws IOException {
    IOException failure = sourceFailure;
    if (failure != null) {
      throw failure;
    }
  }
}
