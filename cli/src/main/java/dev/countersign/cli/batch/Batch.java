package dev.countersign.cli.batch;

import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Output;
import dev.countersign.cli.terminal.ProgressBar;
import dev.countersign.client.Progress;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Works through objects, several at a time. One that fails is reported, and the rest go on. */
public final class Batch {
  private static final int MAX_JOBS = 64;

  /** How far a listing may run ahead of the work. It bounds memory for a tree of any size. */
  private static final int MAX_WAITING = 10_000;

  /** After these, every further object would fail in the same way. */
  private static final Set<ExitCode> FATAL =
      EnumSet.of(
          ExitCode.UNAVAILABLE, ExitCode.UNTRUSTED, ExitCode.INTERRUPTED, ExitCode.OUTPUT_CLOSED);

  @FunctionalInterface
  public interface Plan {
    void addTo(Batch batch) throws IOException;
  }

  @FunctionalInterface
  public interface Job {
    /** Returns the number of bytes that it moved. */
    long run(Progress progress) throws IOException;
  }

  public record Summary(long objects, long bytes, long failed, long skipped, ExitCode code) {}

  private final Output output;
  private final ProgressBar bar;
  private final ExecutorService workers;
  private final Semaphore room = new Semaphore(MAX_WAITING);
  private long added;
  private long objects;
  private long bytes;
  private long failed;
  private ExitCode code = ExitCode.DONE;
  private volatile boolean stopped;

  private Batch(Output output, int jobs) {
    this.output = output;
    this.bar = new ProgressBar(output, System::nanoTime);
    this.workers = Executors.newFixedThreadPool(jobs);
  }

  public static void checkJobs(int jobs) {
    if (jobs < 1 || jobs > MAX_JOBS) {
      throw Failure.usage("--jobs must be from 1 to " + MAX_JOBS);
    }
  }

  public static Summary run(Output output, int jobs, Plan plan) throws IOException {
    Batch batch = new Batch(output, jobs);
    try {
      plan.addTo(batch);
    } catch (Stopped e) {
      // The failure that stopped it has been reported.
    } finally {
      batch.finish();
    }
    return batch.summary();
  }

  /** Queues a job. Its size may be given as 0, and is corrected when the transfer starts. */
  public void add(String name, long size, Job job) throws IOException {
    try {
      room.acquire();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
    if (stopped) {
      throw new Stopped();
    }
    synchronized (this) {
      added++;
    }
    bar.expect(1, size);
    workers.execute(() -> work(name, new Share(size), job));
  }

  public void addFailure(String name, Exception cause) throws IOException {
    add(
        name,
        0,
        progress -> {
          throw Failure.of(cause);
        });
  }

  private void work(String name, Share share, Job job) {
    try {
      if (!stopped) {
        succeeded(job.run(share));
      }
    } catch (IOException | RuntimeException e) {
      failed(Failure.of(e).about(name));
    } finally {
      share.end();
      room.release();
    }
  }

  private synchronized void succeeded(long size) {
    objects++;
    bytes += size;
  }

  private synchronized void failed(Failure failure) {
    failed++;
    if (!stopped) {
      output.fail(failure);
      stopped = failure.concernsAll() || FATAL.contains(failure.code());
      code = code == ExitCode.DONE || stopped ? failure.code() : code;
    }
  }

  private synchronized Summary summary() {
    return new Summary(objects, bytes, failed, added - objects - failed, code);
  }

  private void finish() throws InterruptedIOException {
    workers.shutdown();
    boolean interrupted = false;
    while (!workers.isTerminated()) {
      try {
        workers.awaitTermination(1, TimeUnit.DAYS);
      } catch (InterruptedException e) {
        // Goes on waiting, since each worker has a partial file to remove.
        interrupted = true;
        workers.shutdownNow();
      }
    }
    bar.close();
    if (interrupted) {
      throw new InterruptedIOException();
    }
  }

  /** One job's part of the bar. */
  private final class Share implements Progress {
    private long expected;
    private long reported;

    Share(long expected) {
      this.expected = expected;
    }

    @Override
    public synchronized void update(long done, long total) {
      if (total >= 0) {
        bar.expect(0, total - expected);
        expected = total;
      }
      bar.advance(0, done - reported);
      reported = done;
    }

    synchronized void end() {
      bar.expect(0, reported - expected);
      bar.advance(1, 0);
    }
  }

  private static final class Stopped extends RuntimeException {
    private static final long serialVersionUID = 1;
  }
}
