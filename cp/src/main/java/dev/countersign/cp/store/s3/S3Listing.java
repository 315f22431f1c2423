package dev.countersign.cp.store.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.sidecar.Backend.Item;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Lists a bucket in byte order. SeaweedFS walks its tree instead, so that starting after {@code
 * a.txt} passes over {@code a/1}. Until a store has shown that it does not, its listings are put
 * together folder by folder, which is right for both kinds.
 */
final class S3Listing {
  private enum Order {
    UNKNOWN,
    BYTES,
    TREE
  }

  private final S3Link s3;
  private final S3Pages pages;
  private volatile Order order = Order.UNKNOWN;

  S3Listing(S3Link s3) {
    this.s3 = s3;
    this.pages = new S3Pages(s3);
  }

  boolean isKnownToUseByteOrder() {
    return order == Order.BYTES;
  }

  /** The objects with the prefix that come after {@code after}. */
  Multi<Item> objects(Name container, String prefix, String after) {
    if (order == Order.BYTES) {
      Multi<List<Item>> listed = pages.keys(container, prefix, Map.of("start-after", after));
      return PageSorter.sort(s3, listed, Set.of()).filter(item -> follows(item.name(), after));
    }
    return level(container, prefix, after, foldersAround(prefix, after))
        .onItem()
        .transformToMultiAndConcatenate(
            item ->
                isSubfolder(prefix, item)
                    ? descend(container, item.name(), after)
                    : Multi.createFrom().item(item));
  }

  /** The same, with one item for each folder below the prefix. */
  Multi<Item> byFolder(Name container, String prefix, String after) {
    Set<String> possible = foldersAround(prefix, after);
    possible.remove(after);
    return level(container, prefix, after, possible)
        .select()
        .when(
            item ->
                possible.contains(item.name())
                    ? objects(container, item.name(), after).toUni().map(Objects::nonNull)
                    : Uni.createFrom().item(true));
  }

  /** What lies directly under the prefix, and the possible folders, whether they exist or not. */
  private Multi<Item> level(Name container, String prefix, String after, Set<String> possible) {
    Multi<List<Item>> listed =
        pages
            .keys(container, prefix, Map.of("delimiter", "/", "start-after", start(prefix, after)))
            .map(
                page ->
                    page.stream()
                        .map(item -> rolledUp(prefix, item))
                        .filter(item -> follows(item.name(), after))
                        .toList());
    return PageSorter.sort(s3, listed, possible);
  }

  /**
   * Where to start. A store that may walk a tree gets only a name directly in the listed folder.
   */
  private String start(String prefix, String after) {
    if (!after.startsWith(prefix)) {
      return follows(after, prefix) ? after : "";
    }
    String start = order == Order.BYTES ? after : stem(prefix, after);
    return start.equals(prefix) ? "" : start;
  }

  /** The folders that may hold names after the marker, though a store may not list them. */
  private Set<String> foldersAround(String prefix, String after) {
    Set<String> folders = new HashSet<>();
    if (after.isEmpty() || !after.startsWith(prefix)) {
      return folders;
    }
    String stem = stem(prefix, after);
    if (!stem.equals(after)) {
      folders.add(stem + "/");
    }
    if (order != Order.BYTES) {
      int from = Math.max(prefix.length(), prefix.lastIndexOf('/') + 2);
      IntStream.rangeClosed(from, stem.length())
          .filter(end -> end == stem.length() || stem.charAt(end) < '/')
          .mapToObj(end -> stem.substring(0, end) + "/")
          .filter(folder -> follows(folder, after))
          .filter(folder -> folder.getBytes(UTF_8).length <= Name.MAX_OBJECT_BYTES)
          .forEach(folders::add);
    }
    return folders;
  }

  private Multi<Item> descend(Name container, String folder, String after) {
    return learnOrder(container, folder)
        .onItem()
        .transformToMulti(done -> objects(container, folder, after));
  }

  /** Asks for what follows a name just before the folder. Only byte order gives its contents. */
  private Uni<?> learnOrder(Name container, String folder) {
    if (order != Order.UNKNOWN || folder.length() > Name.MAX_OBJECT_BYTES / 4) {
      return Uni.createFrom().voidItem();
    }
    String stem = folder.substring(0, folder.length() - 1);
    return pages
        .firstKey(container, stem, stem + ".~")
        .call(next -> learnFrom(next, container, folder));
  }

  private Uni<?> learnFrom(Optional<String> next, Name container, String folder) {
    if (next.filter(key -> key.startsWith(folder)).isPresent()) {
      order = Order.BYTES;
    } else if (next.filter(key -> follows(folder, key)).isEmpty()) {
      // The listing went past the folder, which shows a tree only if the folder holds something.
      return pages
          .firstKey(container, folder, "")
          .invoke(passedOver -> passedOver.ifPresent(key -> order = Order.TREE));
    }
    return Uni.createFrom().voidItem();
  }

  /** The name up to its first slash after the prefix. */
  private static String stem(String prefix, String name) {
    int slash = name.indexOf('/', prefix.length());
    return slash < 0 ? name : name.substring(0, slash);
  }

  private static boolean isSubfolder(String prefix, Item item) {
    return item.name().indexOf('/', prefix.length()) >= 0;
  }

  private Item rolledUp(String prefix, Item item) {
    if (isSubfolder(prefix, item)) {
      return Item.folder(stem(prefix, item.name()) + "/");
    }
    if (item.size() < 0) {
      throw s3.unexpected("a listing names a folder that is not below its prefix");
    }
    return item;
  }

  private static boolean follows(String name, String other) {
    return Name.ORDER.compare(name, other) > 0;
  }
}
