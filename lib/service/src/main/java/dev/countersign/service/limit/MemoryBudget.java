package dev.countersign.service.limit;

import dev.countersign.service.problem.Fault.Unavailable;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Half of the heap, which the bodies under way share. Beyond it a request is turned away, before it
 * takes any.
 */
public final class MemoryBudget {
  /** Bodies up to this size go uncounted, as the limit on connections bounds them. */
  private static final long SMALL_BYTES = 16 * 1024;

  private static final AtomicLong RESERVED = new AtomicLong();

  private MemoryBudget() {}

  /** Reserves so many copies of a body. Run the result when they are no longer held. */
  public static Runnable reserve(long bytes, int copies) {
    if (bytes <= SMALL_BYTES) {
      return () -> {};
    }
    long share = bytes * copies;
    AtomicLong held = new AtomicLong(share);
    Runnable release = () -> RESERVED.addAndGet(-held.getAndSet(0));
    long total = RESERVED.addAndGet(share);
    // One request alone always passes, or a small heap would refuse it for good.
    if (total > Runtime.getRuntime().maxMemory() / 2 && total != share) {
      release.run();
      throw new Unavailable("too many large transfers are under way; try again");
    }
    return release;
  }
}
