package dev.countersign.cp.door.browser;

import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.objects.Folders;
import dev.countersign.protocol.Operation;
import java.util.List;

/** Which buttons a page shows for a file or a folder. Each action is checked again when it runs. */
record Actions(boolean mayDownload, boolean mayRename, boolean mayDelete) {
  /** What to ask {@code Access} about, to get the permit that {@link #of} reads. */
  static List<Need> needsOf(Name entry) {
    return List.of(
        new Need(opening(entry), entry),
        Deletes.need(entry),
        Folders.needToMake(entry.parent()),
        new Need(Operation.WRITE, entry.parent()));
  }

  static Actions of(Permit permit, Name entry) {
    boolean mayOpen = permit.covers(opening(entry), entry);
    boolean mayDelete = !entry.isAccount() && permit.covers(Deletes.need(entry).operation(), entry);
    boolean mayAdd =
        permit.covers(entry.isObject() ? Operation.WRITE : Operation.MANAGE, entry.parent());
    return new Actions(mayOpen && !entry.isFolder(), mayOpen && mayDelete && mayAdd, mayDelete);
  }

  private static Operation opening(Name entry) {
    return entry.isFolder() ? Operation.LIST : Operation.READ;
  }
}
