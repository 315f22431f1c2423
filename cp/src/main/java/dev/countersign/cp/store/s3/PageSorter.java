package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.sidecar.Backend.Item;
import io.smallrye.mutiny.Multi;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Puts the pages of one listing into byte order. A store may list the folder {@code a/} where
 * {@code a} would stand, before {@code a.txt}, so a folder waits until a later name has come.
 */
final class PageSorter {
  private final NavigableMap<String, Item> waiting = new TreeMap<>(Name.ORDER);
  private final S3Link s3;
  private String last = "";

  private PageSorter(S3Link s3) {
    this.s3 = s3;
  }

  /** The pages' items, and the further folders among them. */
  static Multi<Item> sort(S3Link s3, Multi<List<Item>> pages, Set<String> folders) {
    return Multi.createFrom().deferred(() -> new PageSorter(s3).sort(pages, folders));
  }

  private Multi<Item> sort(Multi<List<Item>> pages, Set<String> folders) {
    folders.forEach(folder -> waiting.put(folder, Item.folder(folder)));
    return pages
        .map(this::add)
        .onCompletion()
        .continueWith(() -> List.of(take(waiting)))
        .onItem()
        .transformToIterable(ready -> ready);
  }

  private List<Item> add(List<Item> page) {
    String reached = "";
    for (Item item : page) {
      String name = item.name();
      if (item.size() < 0 && name.equals(last)) {
        continue;
      }
      if (Name.ORDER.compare(name, last) <= 0) {
        throw s3.unexpected("a listing repeats itself, or is out of order");
      }
      waiting.put(name, item);
      String stem = name.endsWith("/") ? name.substring(0, name.length() - 1) : name;
      reached = Name.ORDER.compare(stem, reached) > 0 ? stem : reached;
    }
    return take(waiting.headMap(reached, true));
  }

  private List<Item> take(Map<String, Item> ready) {
    List<Item> items = List.copyOf(ready.values());
    ready.clear();
    if (!items.isEmpty()) {
      last = items.get(items.size() - 1).name();
    }
    return items;
  }
}
