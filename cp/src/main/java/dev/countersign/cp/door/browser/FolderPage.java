package dev.countersign.cp.door.browser;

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
import dev.countersign.service.web.WebExchange;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One page of an account, a container or a folder. */
@Singleton
class FolderPage {
  private static final int PAGE_SIZE = 100;

  /**
   * What the caller sees of a folder, and may do in it.
   *
   * @param isInbox whether the folder takes the caller's uploads but hides its entries
   * @param next the entry after which the next page starts, or null on the last page
   * @param mayAskToUpload whether a further sign-in might allow uploads
   */
  record Listing(
      boolean isInbox,
      List<Row> entries,
      @Nullable String next,
      boolean isLaterPage,
      boolean mayUpload,
      boolean mayMake,
      boolean mayAskToUpload) {
    static final Listing INBOX = new Listing(true, List.of(), null, false, true, false, false);
  }

  /** An entry of a listing. Only a file has a size and a time. */
  record Row(Item item, Actions actions, long bytes, @Nullable Instant modified) {}

  private final Access access;
  private final Containers containers;

  FolderPage(Access access, Containers containers) {
    this.access = access;
    this.containers = containers;
  }

  Uni<View> show(BrowserRequest request) {
    Name folder = request.name();
    return requireWhatTheLinkNeeds(request)
        .chain(() -> access.decide(request.caller(), List.of(new Need(Operation.LIST, folder))))
        .chain(
            toList ->
                toList instanceof Decision.Denied && !folder.isAccount()
                    ? inbox(request, toList)
                    : list(request, toList.orRefuse()))
        .map(listing -> page(request, listing));
  }

  /** A link with {@code ?need=write} starts the round for more access than a listing needs. */
  private Uni<?> requireWhatTheLinkNeeds(BrowserRequest request) {
    Query query = request.exchange().query();
    return query.has("need")
        ? access.require(
            request.caller(), Operation.fromWireName(query.get("need")), request.name())
        : Uni.createFrom().voidItem();
  }

  /** A folder that takes uploads from people who may not see into it. */
  private Uni<Listing> inbox(BrowserRequest request, Decision toList) {
    return access
        .decide(request.caller(), List.of(new Need(Operation.WRITE, request.name())))
        .map(toWrite -> (toWrite instanceof Decision.Denied ? toList : toWrite).orRefuse())
        .replaceWith(Listing.INBOX);
  }

  private Uni<Listing> list(BrowserRequest request, Permit permit) {
    return fetch(permit, request.name(), after(request))
        .chain(entries -> withActions(request, entries));
  }

  /** Fetches one entry more than a page holds, which shows whether another page follows. */
  private Uni<List<Entry>> fetch(Permit permit, Name folder, String after) {
    if (folder.isAccount()) {
      return containers.listContainers(
          permit, folder, new ListingQuery("", "", after, "", PAGE_SIZE + 1, false, false));
    }
    // The folder's own marker object sorts first, and is left out by starting after it.
    String start = after.isEmpty() ? folder.object() : after;
    return containers.listObjects(
        permit,
        folder.containerName(),
        ListingQuery.ofFolder(folder.object(), start, PAGE_SIZE + 1));
  }

  private Uni<Listing> withActions(BrowserRequest request, List<Entry> entries) {
    Name folder = request.name();
    Need upload = new Need(Operation.WRITE, folder);
    List<Need> needs =
        Stream.concat(
                Stream.of(upload, Folders.needToMake(folder)),
                entries.stream().flatMap(entry -> Actions.needsOf(nameOf(folder, entry)).stream()))
            .distinct()
            .toList();
    return access
        .permitWhereMet(request.caller(), needs)
        .chain(
            permit ->
                access
                    .lacksOnlyTokens(request.caller(), upload)
                    .map(mayAskToUpload -> listing(request, entries, permit, mayAskToUpload)));
  }

  private static Listing listing(
      BrowserRequest request, List<Entry> entries, Permit permit, boolean mayAskToUpload) {
    Name folder = request.name();
    boolean mayUpload = !folder.isAccount() && permit.covers(Operation.WRITE, folder);
    return new Listing(
        false,
        entries.stream().limit(PAGE_SIZE).map(entry -> row(request, entry, permit)).toList(),
        entries.size() > PAGE_SIZE ? entries.get(PAGE_SIZE - 1).name() : null,
        !after(request).isEmpty(),
        mayUpload,
        mayUpload || request.isOwner(),
        mayAskToUpload && !folder.isAccount());
  }

  private static Row row(BrowserRequest request, Entry entry, Permit permit) {
    Name name = nameOf(request.name(), entry);
    Item item = Item.of(request.exchange(), name);
    Actions actions = Actions.of(permit, name);
    return entry instanceof Entry.OfObject file && !name.isFolder()
        ? new Row(item, actions, file.readSize(), file.modified())
        : new Row(item, actions, 0, null);
  }

  private static View page(BrowserRequest request, Listing listing) {
    WebExchange exchange = request.exchange();
    return exchange.page(
        Templates.folder(
            request.item(),
            listing,
            request.isOwner(),
            !request.caller().authenticatedTokens().isEmpty(),
            exchange.form().get("name")));
  }

  private static String after(BrowserRequest request) {
    return request.exchange().query().get("after");
  }

  private static Name nameOf(Name folder, Entry entry) {
    return folder.isAccount()
        ? new Name(folder.account(), entry.name(), "")
        : folder.withObject(entry.name());
  }
}
