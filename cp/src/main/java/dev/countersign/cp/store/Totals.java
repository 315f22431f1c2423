package dev.countersign.cp.store;

/** How many objects, and how many stored bytes. */
public record Totals(long objects, long bytes) {
  /** A store that has to count its objects stops here. */
  public static final int MAX_COUNTED = 100_000;
}
