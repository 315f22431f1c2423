package dev.countersign.cp.store;

import java.util.Map;

/** Metadata names are in lower case, without their header's prefix. */
public record AccountInfo(long containers, Totals totals, Map<String, String> metadata) {}
