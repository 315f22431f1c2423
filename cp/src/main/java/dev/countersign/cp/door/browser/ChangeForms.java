package dev.countersign.cp.door.browser;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.objects.FolderLookup;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.web.View;
import dev.countersign.service.web.Visit;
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

  Uni<View> ask(BrowserRequest place) {
    return access
        .require(place.caller(), List.of(Deletes.need(belowAccount(place))))
        .map(
            permit ->
                place
                    .visit()
                    .page(
                        place.visit().query().has("rename") ? "rename" : "delete", place.model()));
  }

  Uni<View> makeFolder(BrowserRequest place) {
    Name folder = child(place.name().asFolder(), place.visit(), true);
    return access
        .require(place.caller(), List.of(Folders.needToMake(folder)))
        .chain(permit -> folders.make(permit, folder))
        .onFailure(AlreadyExists.class)
        .transform(any -> taken())
        .map(made -> done(place, place.name(), "Made " + folder.last() + "."));
  }

  Uni<View> rename(BrowserRequest place) {
    Name from = belowAccount(place);
    Name to = child(from.parent(), place.visit(), from.isFolder());
    if (to.equals(from)) {
      return Uni.createFrom().item(View.redirect(Links.to(from.parent())));
    }
    Uni<Optional<Name>> folder =
        from.isFolder()
            ? Uni.createFrom().item(Optional.empty())
            : folderLookup.namesake(place.caller(), to);
    return folder.chain(
        found ->
            found.isPresent()
                ? move(
                    place,
                    from,
                    to.withObject(found.get().object() + from.last()),
                    "Moved " + from.last() + " into " + to.last())
                : move(place, from, to, "Renamed to " + to.last()));
  }

  private Uni<View> move(BrowserRequest place, Name from, Name to, String outcome) {
    return refuseMerging(place, to)
        .chain(() -> folders.move(place.caller(), from, to, true))
        .chain(plan -> folders.carryOut(place.caller(), plan))
        .onFailure(AlreadyExists.class)
        .transform(any -> taken())
        .map(
            moved ->
                done(place, from.parent(), outcome + ". Links to the old name no longer work."));
  }

  Uni<View> delete(BrowserRequest place) {
    Name name = belowAccount(place);
    return folders
        .deletion(place.caller(), name)
        .chain(plan -> folders.carryOut(place.caller(), plan))
        .call(() -> folders.keep(place.caller(), name.parent()))
        .map(deleted -> done(place, name.parent(), "Deleted " + name.last() + "."));
  }

  private Uni<?> refuseMerging(BrowserRequest place, Name to) {
    return !to.isFolder()
        ? Uni.createFrom().voidItem()
        : folders
            .objectsOf(place.caller(), to)
            .invoke(
                present -> {
                  if (!present.isEmpty()) {
                    throw taken();
                  }
                })
            .onFailure(NoSuchContainer.class)
            .recoverWithNull();
  }

  private static Name child(Name parent, Visit visit, boolean isFolder) {
    String typed = visit.form().get("name").strip();
    if (typed.matches("\\.{0,2}") || typed.contains("/")) {
      throw new InvalidInputException("a name cannot be empty, be . or .., or hold a slash");
    }
    return parent.isAccount()
        ? new Name(parent.account(), typed, "")
        : parent.withObject(parent.object() + typed + (isFolder ? "/" : ""));
  }

  private static Name belowAccount(BrowserRequest place) {
    if (place.name().isAccount()) {
      throw new InvalidInputException("an account cannot be renamed or deleted here");
    }
    return place.name();
  }

  private static View done(BrowserRequest place, Name folder, String notice) {
    return place.visit().redirect(Links.to(folder), "notice", notice);
  }

  private static Failure taken() {
    return new Conflict("something of this name is here already");
  }
}
