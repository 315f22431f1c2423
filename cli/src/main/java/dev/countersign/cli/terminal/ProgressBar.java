package dev.countersign.cli.terminal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** One line that follows all the transfers of a command. Quick commands never show it. */
public final class ProgressBar implements AutoCloseable {
  private static final long REDRAW_NANOS = Duration.ofMillis(100).toNanos();
  private static final int WIDTH = 16;

  private final Output output;
  private final LongSupplier nanos;
  private final long start;
  private long drawn;
  private long objects;
  private long objectsDone;
  private long bytes;
  private long bytesDone;

  public ProgressBar(Output output, LongSupplier nanos) {
    this.output = output;
    this.nanos = nanos;
    this.start = nanos.getAsLong();
    this.drawn = start;
  }

  public synchronized void expect(long moreObjects, long moreBytes) {
    objects += moreObjects;
    bytes += moreBytes;
  }

  public synchronized void advance(long moreObjects, long moreBytes) {
    objectsDone += moreObjects;
    bytesDone += moreBytes;
    long now = nanos.getAsLong();
    if (now - drawn >= REDRAW_NANOS) {
      drawn = now;
      output.status(line((now - start) / 1e9));
    }
  }

  @Override
  public void close() {
    output.clearStatus();
  }

  private String line(double seconds) {
    List<String> parts = new ArrayList<>();
    // A stream of unknown length has no share to show.
    if (bytesDone <= bytes) {
      double share =
          bytes > 0 ? (double) bytesDone / (double) bytes : (double) objectsDone / (double) objects;
      int filled = (int) (share * WIDTH);
      parts.add(
          "[%s%s] %3d%%"
              .formatted("#".repeat(filled), "-".repeat(WIDTH - filled), (int) (share * 100)));
    }
    if (bytesDone > 0) {
      parts.add(
          Printable.size(bytesDone) + (bytesDone <= bytes ? " of " + Printable.size(bytes) : ""));
      parts.add(Printable.size((long) ((double) bytesDone / seconds)) + "/s");
    }
    if (objects > 1) {
      parts.add(objectsDone + "/" + objects);
    }
    return String.join("  ", parts);
  }
}
