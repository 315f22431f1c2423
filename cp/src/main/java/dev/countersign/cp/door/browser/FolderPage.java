package dev.countersign.cp.door.browser;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.Query;
import dev.countersign.service.web.View;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.stream.Stream;

/** One page of an account, a container or a folder. */
@Singleton
class FolderPage {
  private static final int PAGE = 100;

  private final Access access;
  private final Containers containers;

  FolderPage(Access access, Containers containers) {
    this.access = access;
    this.containers = containers;
  }

  Uni<View> show(BrowserRequest place) {
    Name folder = place.name();
    Query query = place.visit().query();
    Uni<?> asked =
        query.has("need")
            ? access.require(place.caller(), Operation.fromWireName(query.get("need")), folder)
            : Uni.createFrom().voidItem();
    return asked
        .chain(() -> access.decide(place.caller(), List.of(new Need(Operation.LIST, folder))))
        .chain(
            listing ->
                listing instanceof Decision.Denied && !folder.isAccount()
                    ? inbox(place, listing)
                    : list(place, listing.orRefuse()))
        .map(model -> place.visit().page("folder", model));
  }

  /** A folder that takes uploads from people who may not see into it. */
  private Uni<ObjectNode> inbox(BrowserRequest place, Decision listing) {
    return access
        .decide(place.caller(), List.of(new Need(Operation.WRITE, place.name())))
        .map(writing -> (writing instanceof Decision.Denied ? listing : writing).orRefuse())
        .map(permit -> place.model().put("inbox", true).put("mayUpload", true));
  }

  private Uni<ObjectNode> list(BrowserRequest place, Permit permit) {
    Name folder = place.name();
    String after = place.visit().query().get("after");
    // The folder's own mark sorts first, and is left out by starting after it.
    Uni<List<Entry>> page =
        folder.isAccount()
            ? containers.listContainers(
                permit, folder, new ListingQuery("", "", after, "", PAGE + 1, false, false))
            : containers.listObjects(
                permit,
                folder.containerName(),
                ListingQuery.ofFolder(
                    folder.object(), after.isEmpty() ? folder.object() : after, PAGE + 1));
    return page.chain(
            entries -> {
              Stream<Need> own =
                  Stream.of(new Need(Operation.WRITE, folder), Folders.needToMake(folder));
              List<Need> needs =
                  Stream.concat(
                          own,
                          entries.stream()
                              .flatMap(
                                  entry ->
                                      BrowserRequest.needsOfActions(nameOf(folder, entry))
                                          .stream()))
                      .distinct()
                      .toList();
              return access
                  .permitWhereMet(place.caller(), needs)
                  .map(actions -> describe(place, entries, actions).put("paged", !after.isEmpty()));
            })
        .call(model -> offerMoreAccess(place, model));
  }

  private Uni<?> offerMoreAccess(BrowserRequest place, ObjectNode model) {
    return access
        .lacksOnlyTokens(place.caller(), new Need(Operation.WRITE, place.name()))
        .invoke(lacks -> model.put("mayAskToUpload", lacks && !place.name().isAccount()));
  }

  private static ObjectNode describe(BrowserRequest place, List<Entry> entries, Permit actions) {
    Name folder = place.name();
    boolean mayWrite = !folder.isAccount() && actions.covers(Operation.WRITE, folder);
    ObjectNode model =
        place
            .model()
            .put("isAccount", folder.isAccount())
            .put("mayUpload", mayWrite)
            .put("mayMake", mayWrite || place.isOwner());
    ArrayNode rows = model.putArray("entries");
    for (Entry entry : entries.subList(0, Math.min(PAGE, entries.size()))) {
      Name name = nameOf(folder, entry);
      ObjectNode row = BrowserRequest.withActions(Links.entry(place.visit(), name), actions, name);
      if (entry instanceof Entry.OfObject object && !name.isFolder()) {
        row.put("bytes", object.readSize()).put("modified", object.modified().toString());
      }
      rows.add(row);
    }
    return entries.size() > PAGE ? model.put("next", entries.get(PAGE - 1).name()) : model;
  }

  private static Name nameOf(Name folder, Entry entry) {
    return folder.isAccount()
        ? new Name(folder.account(), entry.name(), "")
        : folder.withObject(entry.name());
  }
}
