package dev.countersign.cp.door.browser;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.objects.FolderLookup;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.objects.TransferConditions;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.web.Flash;
import dev.countersign.service.web.View;
import dev.countersign.service.web.WebExchange;
import io.quarkus.qute.TemplateInstance;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** Making a folder, renaming and deleting. */
@Singleton
class ChangeForms {
  private final Access access;
  private final Folders folders;
  private final FolderLookup folderLookup;

  ChangeForms(Access access, Folders folders, FolderLookup folderLookup) {
    this.access = access;
    this.folders = folders;
    this.folderLookup = folderLookup;
  }

  /** The page that asks for the new name, or whether to delete. */
  Uni<View> ask(BrowserRequest request) {
    return access
        .require(request.caller(), List.of(Deletes.need(belowAccount(request))))
        .map(permit -> request.exchange().page(question(request)));
  }

  private static TemplateInstance question(BrowserRequest request) {
    Item item = request.item();
    Query form = request.exchange().form();
    return request.exchange().query().has("rename")
        ? Templates.rename(item, form.has("name") ? form.get("name") : item.label())
        : Templates.delete(item);
  }

  Uni<View> makeFolder(BrowserRequest request) {
    Name folder = child(request.name().asFolder(), request.exchange(), true);
    return access
        .require(request.caller(), List.of(Folders.needToMake(folder)))
        .chain(permit -> folders.make(permit, folder))
        .onFailure(AlreadyExists.class)
        .transform(any -> taken())
        .map(made -> done(request, request.name(), "Made " + folder.last() + "."));
  }

  /** A file that is given a folder's name moves into that folder. */
  Uni<View> rename(BrowserRequest request) {
    Name from = belowAccount(request);
    Name to = child(from.parent(), request.exchange(), from.isFolder());
    if (to.equals(from)) {
      return Uni.createFrom().item(View.redirect(Links.to(from.parent())));
    }
    Uni<Optional<Name>> folder =
        from.isFolder()
            ? Uni.createFrom().item(Optional.empty())
            : folderLookup.namesake(request.caller(), to);
    return folder.chain(
        found ->
            found.isPresent()
                ? move(
                    request,
                    from,
                    to.withObject(found.get().object() + from.last()),
                    "Moved " + from.last() + " into " + to.last())
                : move(request, from, to, "Renamed to " + to.last()));
  }

  private Uni<View> move(BrowserRequest request, Name from, Name to, String outcome) {
    return refuseMerging(request, to)
        .chain(() -> folders.move(request.caller(), from, to, TransferConditions.NO_OVERWRITE))
        .chain(plan -> folders.carryOut(request.caller(), plan))
        .onFailure(AlreadyExists.class)
        .transform(any -> taken())
        .map(
            moved ->
                done(request, from.parent(), outcome + ". Links to the old name no longer work."));
  }

  Uni<View> delete(BrowserRequest request) {
    Name name = belowAccount(request);
    return folders
        .deletion(request.caller(), name)
        .chain(plan -> folders.carryOut(request.caller(), plan))
        .call(() -> folders.keep(request.caller(), name.parent()))
        .map(deleted -> done(request, name.parent(), "Deleted " + name.last() + "."));
  }

  private Uni<?> refuseMerging(BrowserRequest request, Name to) {
    return !to.isFolder()
        ? Uni.createFrom().voidItem()
        : folders
            .objectsOf(request.caller(), to)
            .invoke(
                present -> {
                  if (!present.isEmpty()) {
                    throw taken();
                  }
                })
            .onFailure(NoSuchContainer.class)
            .recoverWithNull();
  }

  private static Name child(Name parent, WebExchange exchange, boolean isFolder) {
    String typed = exchange.form().get("name").strip();
    if (typed.matches("\\.{0,2}") || typed.contains("/")) {
      throw new InvalidInputException("a name cannot be empty, be . or .., or hold a slash");
    }
    return parent.isAccount()
        ? new Name(parent.account(), typed, "")
        : parent.withObject(parent.object() + typed + (isFolder ? "/" : ""));
  }

  private static Name belowAccount(BrowserRequest request) {
    if (request.name().isAccount()) {
      throw new InvalidInputException("an account cannot be renamed or deleted here");
    }
    return request.name();
  }

  private static View done(BrowserRequest request, Name folder, String notice) {
    return request.exchange().redirect(Links.to(folder), Flash.ofNotice(notice));
  }

  private static Failure taken() {
    return new Conflict("something of this name is here already");
  }
}
