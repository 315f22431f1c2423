package dev.countersign.cp.door.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Decision;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Containers;
import dev.countersign.cp.objects.Reads;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.NotFound;
import dev.countersign.service.problem.Refusal.Unauthenticated;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Finds what a path stands for, using only what the caller may read or list. */
@Singleton
class ResourceResolver {
  /**
   * @param certain whether the caller could have seen a file and a folder there
   */
  record Finding(Optional<Resource> resource, boolean certain) {
    boolean isSurelyAbsent() {
      return certain && resource.isEmpty();
    }
  }

  private final Access access;
  private final Reads reads;
  private final Containers containers;

  ResourceResolver(Access access, Reads reads, Containers containers) {
    this.access = access;
    this.reads = reads;
    this.containers = containers;
  }

  /** Issues no challenge, so that someone who may only write is not stopped by it. */
  Uni<Finding> find(Caller caller, Name name) {
    List<Need> needs =
        List.of(
            new Need(Operation.READ, name),
            new Need(Operation.LIST, name),
            new Need(Operation.LIST, folderOf(name)));
    return access.permitWhereMet(caller, needs).chain(permit -> findWith(permit, name));
  }

  private Uni<Finding> findWith(Permit permit, Name name) {
    boolean seesFile =
        name.isFolder()
            || permit.covers(Operation.READ, name)
            || permit.covers(Operation.LIST, name);
    boolean seesFolder = permit.covers(Operation.LIST, folderOf(name));
    Supplier<Uni<Optional<Resource>>> asFolder =
        () -> seesFolder ? folder(permit, folderOf(name)) : folderInListing(permit, name);
    return file(permit, name)
        .chain(file -> file.isPresent() ? Uni.createFrom().item(file) : asFolder.get())
        .map(found -> new Finding(found, seesFile && seesFolder));
  }

  /** Fails with 404, or with the challenge or denial for what the caller could not see. */
  Uni<Resource> require(Caller caller, Name name) {
    return find(caller, name)
        .chain(
            finding ->
                finding.resource().isPresent()
                    ? Uni.createFrom().item(finding.resource().get())
                    : refuseOrNotFound(caller, name));
  }

  /** Fails with 409 if the folder that should hold the name is known to be missing. */
  Uni<?> requireParent(Caller caller, Name name) {
    return find(caller, name.parent())
        .invoke(
            parent -> {
              if (parent.isSurelyAbsent()) {
                throw noParent();
              }
            });
  }

  static Failure noParent() {
    return new Conflict("the folder that should hold this does not exist");
  }

  /** The name may be that of a file or of a folder, so a challenge for either is passed on. */
  private Uni<Resource> refuseOrNotFound(Caller caller, Name name) {
    Uni<Decision> decision =
        name.isFolder()
            ? decideFolder(caller, name)
            : access
                .decide(caller, List.of(new Need(Operation.READ, name)))
                .chain(ofFile -> decideEither(caller, name, ofFile));
    return decision
        .invoke(Decision::orRefuse)
        .chain(() -> Uni.createFrom().failure(new NotFound("there is no such file or folder")));
  }

  private Uni<Decision> decideEither(Caller caller, Name name, Decision ofFile) {
    return ofFile instanceof Decision.Challenged
        ? Uni.createFrom().item(ofFile)
        : decideFolder(caller, name)
            .map(ofFolder -> ofFolder instanceof Decision.Denied ? ofFile : ofFolder);
  }

  private Uni<Decision> decideFolder(Caller caller, Name name) {
    return access.decide(caller, List.of(new Need(Operation.LIST, folderOf(name))));
  }

  private Uni<Optional<Resource>> file(Permit permit, Name name) {
    if (name.isFolder()) {
      return nothing();
    }
    if (permit.covers(Operation.READ, name)) {
      return reads
          .describe(permit, name)
          .map(content -> Optional.of(Resource.of(content)))
          .onFailure(NoSuchObject.class)
          .recoverWithItem(Optional.empty())
          // A large object whose segments are broken or out of reach is still there, to be replaced
          // or deleted.
          .onFailure(
              failure ->
                  failure instanceof Unauthenticated
                      || failure instanceof Forbidden
                      || failure instanceof Conflict)
          .recoverWithItem(
              Optional.of(new Resource(name, 0, "", Attributes.guessType(name), Optional.empty())));
    }
    return permit.covers(Operation.LIST, name)
        ? first(permit, name, ListingQuery.ofPrefix(name.object(), 1), name.object())
        : nothing();
  }

  private Uni<Optional<Resource>> folder(Permit permit, Name folder) {
    Optional<Resource> found = Optional.of(Resource.folder(folder));
    if (folder.isAccount()) {
      return Uni.createFrom().item(found);
    }
    return containers
        .listObjects(permit, folder.containerName(), ListingQuery.ofPrefix(folder.object(), 1))
        .map(entries -> found.filter(any -> folder.isContainer() || !entries.isEmpty()))
        .onFailure(NoSuchContainer.class)
        .recoverWithItem(Optional.empty());
  }

  /** A folder that the caller may not open still shows in the listing of the one above. */
  private Uni<Optional<Resource>> folderInListing(Permit permit, Name name) {
    // The dot sorts just before the slash, so a listing after "name." and all that starts with it
    // begins at "name/".
    return !name.isFolder() && permit.covers(Operation.LIST, name)
        ? first(
            permit,
            name,
            ListingQuery.ofFolder(
                name.object(),
                name.object() + "." + Character.toString(Character.MAX_CODE_POINT),
                1),
            name.object() + "/")
        : nothing();
  }

  private Uni<Optional<Resource>> first(
      Permit permit, Name name, ListingQuery query, String wanted) {
    return containers
        .listObjects(permit, name.containerName(), query)
        .map(
            entries ->
                entries.stream()
                    .filter(entry -> entry.name().equals(wanted))
                    .findFirst()
                    .map(entry -> Resource.of(name, entry)))
        .onFailure(NoSuchContainer.class)
        .recoverWithItem(Optional.empty());
  }

  /** A name of the greatest length has no room for a slash, so it is no folder. */
  private static Name folderOf(Name name) {
    return name.object().getBytes(UTF_8).length < Name.MAX_OBJECT_BYTES ? name.asFolder() : name;
  }

  private static Uni<Optional<Resource>> nothing() {
    return Uni.createFrom().item(Optional.empty());
  }
}
