package dev.countersign.cp.store.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.sidecar.Backend;
import dev.countersign.service.limit.MemoryBudget;
import dev.countersign.service.outbound.Outbound;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Lists a container in byte order, opening only the folders that can hold wanted names. */
record DavWalk(DavChanges share, Name container, String prefix, String after, boolean byFolder) {
  private static final int RESERVED_AT_ONCE = 1000;
  private static final int BYTES_PER_MEMBER = 400;

  /** A file or a folder, by its name in the container. */
  private record Member(String name, DavEntry entry) {}

  Multi<Backend.Item> items() {
    return visit("");
  }

  static Backend.Item item(Outbound link, String name, DavEntry file) {
    if (file.size() < 0) {
      throw link.unexpected("it gives no getcontentlength for a file");
    }
    return new Backend.Item(
        name, file.version(), file.size(), file.modified(), "", Optional.empty());
  }

  private Multi<Backend.Item> visit(String folder) {
    List<Runnable> memory = new ArrayList<>();
    return wantedIn(folder, memory)
        .chain(found -> share.lookups().workers().call(() -> sorted(folder, found)))
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .onItem()
        .transformToMultiAndConcatenate(this::itemsOf)
        .onTermination()
        .invoke(() -> memory.forEach(Runnable::run));
  }

  /** A file that is being replaced would be missing, so the folder is then read again. */
  private Uni<List<DavEntry>> wantedIn(String folder, List<Runnable> memory) {
    // This read reserves no memory: it runs on after a cancellation, which would leak the
    // reservation, and the lock allows only one for each container.
    Uni<List<DavEntry>> again =
        share.afterRecovery(container, pathOf(folder), () -> members(folder).collect().asList());
    return members(folder)
        .collect()
        .<List<DavEntry>>in(ArrayList::new, (found, member) -> keep(member, found, memory))
        .chain(
            found ->
                found.stream().anyMatch(DavWalk::isAside) ? again : Uni.createFrom().item(found));
  }

  private Multi<DavEntry> members(String folder) {
    DavLookups lookups = share.lookups();
    String path = pathOf(folder);
    Multi<DavEntry> members = folder.isEmpty() ? lookups.members(path) : lookups.membersIfAny(path);
    if (share.hidesDots() && !folder.isEmpty()) {
      Multi<DavEntry> mark =
          lookups
              .findFile(path + "/" + DavNames.FOLDER_MARK)
              .onItem()
              .transformToMulti(found -> Multi.createFrom().items(found.stream()));
      members = Multi.createBy().concatenating().streams(mark, members);
    }
    return members.filter(member -> isAside(member) || isWanted(folder, member));
  }

  private boolean isWanted(String folder, DavEntry member) {
    boolean isMark =
        member.name().equals(DavNames.FOLDER_MARK) && !member.isFolder() && !folder.isEmpty();
    String name = nameOf(folder, member);
    if (!(isMark || DavNames.isPlain(member.name()))
        || name.getBytes(UTF_8).length > Name.MAX_OBJECT_BYTES) {
      return false;
    }
    return member.isFolder()
        ? (isAfter(name) || after.startsWith(name))
            && (prefix.startsWith(name) || name.startsWith(prefix))
        : isAfter(name) && name.startsWith(prefix);
  }

  private Multi<Backend.Item> itemsOf(Member member) {
    String name = member.name();
    if (!member.entry().isFolder()) {
      return Multi.createFrom().item(item(share.dav().link(), name, member.entry()));
    }
    if (!byFolder || prefix.startsWith(name)) {
      return visit(name);
    }
    if (isAfter(name)) {
      Backend.Item folder = Backend.Item.folder(name);
      // Where emptied folders are not deleted, one counts only if it holds something.
      return share.hidesDots()
          ? visit(name).select().first().map(any -> folder)
          : Multi.createFrom().item(folder);
    }
    return name.equals(after) ? Multi.createFrom().empty() : visit(name);
  }

  private boolean isAfter(String name) {
    return Name.ORDER.compare(name, after) > 0;
  }

  private String pathOf(String folder) {
    return (DavNames.pathOf(container) + "/" + folder).replaceFirst("/\\z", "");
  }

  private static void keep(DavEntry member, List<DavEntry> found, List<Runnable> memory) {
    found.add(member);
    if (found.size() % RESERVED_AT_ONCE == 0) {
      memory.add(MemoryBudget.reserve(RESERVED_AT_ONCE * (long) BYTES_PER_MEMBER, 1));
    }
  }

  private static List<Member> sorted(String folder, List<DavEntry> found) {
    return found.stream()
        .filter(member -> !isAside(member))
        .map(member -> new Member(nameOf(folder, member), member))
        .sorted(Comparator.comparing(Member::name, Name.ORDER))
        .toList();
  }

  private static boolean isAside(DavEntry member) {
    return member.name().equals(DavOverwrites.ASIDE);
  }

  private static String nameOf(String folder, DavEntry member) {
    return member.name().equals(DavNames.FOLDER_MARK)
        ? folder
        : folder + member.name() + (member.isFolder() ? "/" : "");
  }
}
