package dev.countersign.cp.store.local;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * Disk work that another worker may do meanwhile. Whoever waits for it does it if none has begun,
 * so a busy pool cannot deadlock.
 */
final class StealableTask extends FutureTask<Boolean> {
  StealableTask(Blobs.DiskAction action) {
    super(
        () -> {
          action.run();
          return true;
        });
  }

  void await() throws IOException {
    try {
      run();
      get();
    } catch (ExecutionException e) {
      throw new IOException(String.valueOf(e.getCause()), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }
}
