package dev.countersign.client;

/** Follows a transfer. It may be called from another thread, and may start again from zero. */
@FunctionalInterface
public interface Progress {
  Progress NONE = (done, total) -> {};

  /** The total is {@link Body#UNKNOWN_LENGTH} when the sender did not state it. */
  void update(long done, long total);
}
