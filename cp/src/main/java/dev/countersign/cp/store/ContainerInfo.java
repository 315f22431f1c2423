package dev.countersign.cp.store;

import java.time.Instant;
import java.util.Map;

/** Metadata names are in lower case, without their header's prefix. */
public record ContainerInfo(Instant created, Instant modified, Map<String, String> metadata) {}
