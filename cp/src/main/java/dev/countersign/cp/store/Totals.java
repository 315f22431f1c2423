package dev.countersign.cp.store;

/** How many objects, and how many stored bytes. */
public record Totals(long objects, long bytes) {}
