package dev.countersign.cp.store.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.noted.Backend;
import io.smallrye.mutiny.Multi;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Lists a container in byte order, opening only the folders that can hold wanted names. */
record DavWalk(DavLink dav, String container, String prefix, String after, boolean byFolder) {
  Multi<Backend.Item> items() {
    return visit("");
  }

  private Multi<Backend.Item> visit(String folder) {
    return dav.children((container + "/" + folder).replaceFirst("/\\z", ""))
        .map(
            found ->
                folder.isEmpty()
                    ? found.orElseThrow(StoreError.NO_CONTAINER::problem)
                    : found.orElse(List.of()))
        .onItem()
        .transformToMulti(
            children ->
                Multi.createFrom()
                    .items(
                        children.stream()
                            .filter(
                                child ->
                                    DavNames.isPlain(child.name())
                                        || (child.name().equals(DavNames.FOLDER_MARK)
                                            && !child.isFolder()
                                            && !folder.isEmpty()))
                            .map(child -> Map.entry(nameOf(folder, child), child))
                            .filter(
                                child ->
                                    child.getKey().getBytes(UTF_8).length <= Name.MAX_OBJECT_BYTES)
                            .sorted(Map.Entry.comparingByKey(Name.ORDER))))
        .onItem()
        .transformToMultiAndConcatenate(child -> itemsOf(child.getKey(), child.getValue()));
  }

  private Multi<Backend.Item> itemsOf(String name, DavLink.Resource resource) {
    boolean isAfter = Name.ORDER.compare(name, after) > 0;
    if (!resource.isFolder()) {
      return isAfter && name.startsWith(prefix)
          ? Multi.createFrom().item(item(name, resource))
          : Multi.createFrom().empty();
    }
    if (!(isAfter || after.startsWith(name))
        || !(prefix.startsWith(name) || name.startsWith(prefix))) {
      return Multi.createFrom().empty();
    }
    return byFolder && isAfter && !prefix.startsWith(name)
        ? Multi.createFrom().item(Backend.Item.folder(name))
        : byFolder && name.equals(after) && !prefix.startsWith(name)
            ? Multi.createFrom().empty()
            : visit(name);
  }

  static Backend.Item item(String name, DavLink.Resource file) {
    return new Backend.Item(
        name, file.version(), file.size(), file.modified(), "", Optional.empty());
  }

  private static String nameOf(String folder, DavLink.Resource child) {
    return child.name().equals(DavNames.FOLDER_MARK)
        ? folder
        : folder + child.name() + (child.isFolder() ? "/" : "");
  }
}
