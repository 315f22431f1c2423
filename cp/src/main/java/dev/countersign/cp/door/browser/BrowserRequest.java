package dev.countersign.cp.door.browser;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.objects.Folders;
import dev.countersign.protocol.Operation;
import dev.countersign.service.web.Visit;
import java.util.List;

/**
 * A browser's request about a name, whose caller has been identified but not yet allowed anything.
 */
record BrowserRequest(Visit visit, Name name, Caller caller) {
  boolean isOwner() {
    return caller.owns(name.account());
  }

  ObjectNode model() {
    return Links.describe(visit, name).put("isOwner", isOwner());
  }

  /** All that decides which actions are shown for an entry. */
  static List<Need> needsOfActions(Name entry) {
    return List.of(
        new Need(entry.isFolder() ? Operation.LIST : Operation.READ, entry),
        Deletes.need(entry),
        Folders.needToMake(entry.parent()),
        new Need(Operation.WRITE, entry.parent()));
  }

  static ObjectNode withActions(ObjectNode model, Permit permit, Name entry) {
    boolean mayOpen = permit.covers(entry.isFolder() ? Operation.LIST : Operation.READ, entry);
    boolean mayDelete = !entry.isAccount() && permit.covers(Deletes.need(entry).operation(), entry);
    boolean mayAdd =
        permit.covers(entry.isObject() ? Operation.WRITE : Operation.MANAGE, entry.parent());
    return model
        .put("mayDownload", mayOpen && !entry.isFolder())
        .put("mayDelete", mayDelete)
        .put("mayRename", mayOpen && mayDelete && mayAdd);
  }
}
