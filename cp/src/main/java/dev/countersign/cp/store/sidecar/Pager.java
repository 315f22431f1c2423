package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Answers any Swift listing from names that come only in ascending order. */
record Pager(ListingQuery query) {
  /** Bounds a listing that has to pass over names: a reversed one, or one with an odd delimiter. */
  static final int MAX_SCANNED = 100_000;

  /** The entries must have the query's prefix. Folders at slashes may be rolled up already. */
  Uni<List<Entry>> page(Multi<Entry> ascending) {
    AtomicInteger scanned = new AtomicInteger();
    Multi<Entry> entries =
        ascending
            .select()
            .first(
                entry ->
                    query.before().isEmpty()
                        || Name.ORDER.compare(entry.name(), query.before()) < 0)
            .invoke(() -> refuseIfTooMany(scanned.incrementAndGet()))
            .filter(
                entry ->
                    entry instanceof Entry.Subdir
                        || Name.ORDER.compare(entry.name(), query.after()) > 0)
            .map(this::rolledUp)
            .filter(this::isWanted)
            .skip()
            .repetitions();
    if (!query.reverse()) {
      return entries
          .select()
          .first(Math.max(1, query.limit()))
          .collect()
          .asList()
          .map(page -> query.limit() == 0 ? List.of() : page);
    }
    return entries
        .collect()
        .in(
            ArrayDeque<Entry>::new,
            (last, entry) -> {
              last.addFirst(entry);
              if (last.size() > query.limit()) {
                last.removeLast();
              }
            })
        .map(List::copyOf);
  }

  private Entry rolledUp(Entry entry) {
    return query
        .subdirOf(entry.name())
        .filter(subdir -> !query.childrenOnly() || !subdir.equals(entry.name()))
        .<Entry>map(Entry.Subdir::new)
        .orElse(entry);
  }

  private boolean isWanted(Entry entry) {
    if (entry instanceof Entry.Subdir) {
      return !query.childrenOnly() && !entry.name().equals(query.after());
    }
    return !query.childrenOnly() || !entry.name().equals(query.prefix());
  }

  private static void refuseIfTooMany(int scanned) {
    if (scanned > MAX_SCANNED) {
      throw new Invalid(
          "in this account's store, this listing would pass over more than %d names; narrow it with a prefix"
              .formatted(MAX_SCANNED));
    }
  }
}
