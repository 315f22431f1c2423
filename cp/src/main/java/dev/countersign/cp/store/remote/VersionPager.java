package dev.countersign.cp.store.remote;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Cuts one page from a backend's versions. Backends roll names up only at slashes. */
public record VersionPager(VersionQuery query) {
  /** Bounds a listing with another delimiter, which has to pass over versions. */
  static final int MAX_SCANNED = 100_000;

  private static final int MAX_FETCHED = 1000;

  /** The delimiter to give the backend. */
  public String delimiter() {
    return query.delimiter().equals("/") ? "/" : "";
  }

  /** How many entries to ask for at once. A backend may repeat the subdir that it starts after. */
  public int fetchSize() {
    return delimiter().equals(query.delimiter())
        ? Math.min(MAX_FETCHED, query.limit() + 2)
        : MAX_FETCHED;
  }

  /** The entries must be in the listing's order. Only as many as needed are requested. */
  public Uni<List<VersionEntry>> page(Multi<VersionEntry> entries) {
    AtomicInteger scanned = new AtomicInteger();
    return entries
        .invoke(() -> refuseIfTooMany(scanned.incrementAndGet()))
        .filter(entry -> entry.name().startsWith(query.prefix()))
        .map(this::rolledUp)
        .filter(this::isWanted)
        .skip()
        .repetitions()
        .select()
        .first(Math.max(1, query.limit()))
        .collect()
        .asList()
        .map(page -> query.limit() == 0 ? List.of() : page);
  }

  private VersionEntry rolledUp(VersionEntry entry) {
    return query
        .names()
        .subdirOf(entry.name())
        .<VersionEntry>map(VersionEntry.Subdir::new)
        .orElse(entry);
  }

  private boolean isWanted(VersionEntry entry) {
    int order = Name.ORDER.compare(entry.name(), query.after());
    return entry instanceof VersionEntry.Subdir
        ? order != 0
        : order > 0 || (order == 0 && query.resumesName());
  }

  private static void refuseIfTooMany(int scanned) {
    if (scanned > MAX_SCANNED) {
      throw new Invalid(
          "in this account's store, this listing would pass over more than %d versions; narrow it with a prefix"
              .formatted(MAX_SCANNED));
    }
  }
}
