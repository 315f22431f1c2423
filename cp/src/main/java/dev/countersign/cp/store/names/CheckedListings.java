package dev.countersign.cp.store.names;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import io.smallrye.mutiny.Uni;
import java.util.List;

/** Lists a store so that no prefix or marker leads out of the names that were asked for. */
record CheckedListings(Store store, Spellings spellings) {
  Uni<List<Entry>> list(NameRules rules, Name container, ListingQuery asked) {
    // Some stores follow a marker out of the prefix, or list nothing for one that lies before it.
    boolean isInside = asked.after().startsWith(asked.prefix());
    ListingQuery query = isInside ? asked : asked.withAfter("");
    if (!isInside && Name.ORDER.compare(asked.after(), asked.prefix()) > 0) {
      return nothing(rules, container);
    }
    if (rules.isExact()) {
      return store.listObjects(container, query);
    }
    NameChecks.forReading(rules, container);
    NameChecks.forListing(rules, container, query);
    String folder = query.prefix().substring(0, query.prefix().lastIndexOf('/') + 1);
    return spellings
        .find(rules, container.withObject(folder))
        .chain(
            held ->
                held.isPresent() ? listAs(folder, held.get(), query) : nothing(rules, container));
  }

  /** The answer keeps the folder's spelling of the question, as clients cut their prefix off. */
  private Uni<List<Entry>> listAs(String folder, Name held, ListingQuery query) {
    String spelt = held.object();
    if (!query.before().isEmpty() && Name.ORDER.compare(query.before(), folder) <= 0) {
      return store.listObjects(held.containerName(), query.withLimit(0));
    }
    ListingQuery respelt =
        new ListingQuery(
            moved(query.prefix(), folder, spelt),
            query.delimiter(),
            moved(query.after(), folder, spelt),
            moved(query.before(), folder, spelt),
            query.limit(),
            query.reverse(),
            query.childrenOnly());
    return store
        .listObjects(held.containerName(), respelt)
        .map(
            entries ->
                entries.stream()
                    .filter(entry -> entry.name().startsWith(respelt.prefix()))
                    .map(entry -> renamed(entry, moved(entry.name(), spelt, folder)))
                    .toList());
  }

  private Uni<List<Entry>> nothing(NameRules rules, Name container) {
    NameChecks.forReading(rules, container);
    return spellings
        .forReading(rules, container)
        .map(held -> held.orElseThrow(NoSuchContainer::new))
        .chain(store::container)
        .map(found -> found.orElseThrow(NoSuchContainer::new))
        .replaceWith(List.of());
  }

  /** A bound outside the folder bounds nothing in it. */
  private static String moved(String name, String from, String to) {
    return name.isEmpty() || !name.startsWith(from) ? "" : to + name.substring(from.length());
  }

  private static Entry renamed(Entry entry, String name) {
    return entry instanceof Entry.OfObject object
        ? new Entry.OfObject(
            name,
            object.size(),
            object.etag(),
            object.contentType(),
            object.modified(),
            object.whole(),
            object.digests())
        : new Entry.Subdir(name);
  }
}
