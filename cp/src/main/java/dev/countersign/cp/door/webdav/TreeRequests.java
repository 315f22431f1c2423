package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.objects.Overlaps;
import dev.countersign.cp.objects.Plan;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.RequestBody;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Refusal.Forbidden;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** MKCOL, DELETE, COPY and MOVE. */
@Singleton
class TreeRequests {
  private final Access access;
  private final ResourceResolver resolver;
  private final Folders folders;
  private final Preconditions preconditions;
  private final Locks locks;
  private final Overlaps overlaps;
  private final DeadProperties dead;

  TreeRequests(
      Access access,
      ResourceResolver resolver,
      Folders folders,
      Preconditions preconditions,
      Locks locks,
      DeadProperties dead,
      Overlaps overlaps) {
    this.overlaps = overlaps;
    this.access = access;
    this.resolver = resolver;
    this.folders = folders;
    this.preconditions = preconditions;
    this.locks = locks;
    this.dead = dead;
  }

  /** Tools make a folder before they write to it, so one who can see it is told that it exists. */
  Uni<?> makeFolder(DavRequest request) {
    Name folder = request.name().asFolder();
    if (RequestBody.declaredLength(request.http()).orElse(0) > 0
        || request.header("Transfer-Encoding").isPresent()) {
      throw new Problem(415, "MKCOL takes no body");
    }
    return resolver
        .look(request.caller(), DavPaths.asFile(folder))
        .invoke(
            finding -> {
              if (finding.resource().isPresent()) {
                throw exists();
              }
            })
        .chain(
            () ->
                access.require(request.caller(), List.of(Folders.needToMake(belowAccount(folder)))))
        .call(() -> resolver.requireParent(request.caller(), folder))
        .call(() -> preconditions.check(request, List.of(new Preconditions.Change(folder, true))))
        .call(
            permit ->
                folders
                    .make(permit, folder)
                    .onFailure(AlreadyExists.class)
                    .transform(any -> exists()))
        .call(() -> dead.removeFrom(folder))
        .invoke(() -> request.end(201));
  }

  Uni<?> delete(DavRequest request) {
    return target(request, Operation.DELETE)
        .call(
            name -> {
              if (name.isFolder()) {
                request.depth("infinity");
              }
              return folders
                  .deletion(request.caller(), name)
                  .chain(plan -> carryOut(request, plan, List.of(name)))
                  .call(() -> tidyAfter(request, name));
            })
        .invoke(() -> request.end(204));
  }

  Uni<?> transfer(DavRequest request, boolean move) {
    Name asked = belowAccount(destination(request));
    return target(request, Operation.READ)
        .chain(
            from ->
                resolver
                    .look(request.caller(), DavPaths.asFile(asked))
                    .map(ResourceResolver.Finding::resource)
                    .chain(
                        former -> {
                          Name to = from.isFolder() ? asked.asFolder() : DavPaths.asFile(asked);
                          if (to.isContainer() && !from.isFolder()) {
                            throw new Forbidden("a file must lie in a container");
                          }
                          boolean deep =
                              !from.isFolder()
                                  || (move
                                          ? request.depth("infinity")
                                          : request.depth("0", "infinity"))
                                      .equals("infinity");
                          return plan(request, from, to, former, move, deep)
                              .call(() -> resolver.requireParent(request.caller(), to))
                              .chain(
                                  plan ->
                                      carryOut(
                                          request, plan, move ? List.of(from, to) : List.of(to)))
                              .call(() -> dead.copy(from, to, deep))
                              .call(
                                  () ->
                                      move ? tidyAfter(request, from) : Uni.createFrom().voidItem())
                              .invoke(() -> request.end(former.isPresent() ? 204 : 201));
                        }));
  }

  private Uni<Plan> plan(
      DavRequest request,
      Name from,
      Name to,
      Optional<Resource> former,
      boolean move,
      boolean deep) {
    Caller caller = request.caller();
    String overwrite = request.header("Overwrite").orElse("T").toUpperCase(Locale.ROOT);
    if (!overwrite.matches("[TF]")) {
      throw new InvalidInputException("Overwrite must be T or F");
    }
    boolean onlyIfAbsent = overwrite.equals("F");
    if (former.isPresent() && onlyIfAbsent) {
      throw new Problem(412, "the destination exists, and Overwrite forbids replacing it");
    }
    if (DavPaths.key(from).startsWith(DavPaths.key(to))) {
      throw new Forbidden("the destination is the source, or holds it");
    }
    // A file replaces a file in one step. Anything else that is in the way goes first.
    Uni<Plan> clearing =
        former
            .filter(resource -> resource.isFolder() || to.isFolder())
            .map(resource -> folders.deletion(caller, resource.name()))
            .orElseGet(() -> Uni.createFrom().item(new Plan()));
    Uni<Plan> filling =
        move
            ? folders.move(caller, from, to, onlyIfAbsent)
            : deep
                ? folders.copy(caller, from, to, onlyIfAbsent)
                : Uni.createFrom().item(folders.creation(to));
    return filling
        .call(() -> overlaps.refuse(from, to))
        .chain(second -> clearing.map(first -> first.then(second)));
  }

  private Uni<Void> carryOut(DavRequest request, Plan plan, List<Name> changed) {
    return folders.carryOut(
        request.caller(),
        plan.withPrecondition(
            () ->
                preconditions.check(
                    request,
                    changed.stream().map(name -> new Preconditions.Change(name, true)).toList())));
  }

  /** What the path stands for. Someone who cannot see it may still act on it as a file. */
  private Uni<Name> target(DavRequest request, Operation operation) {
    Name name = belowAccount(request.name());
    return resolver
        .look(request.caller(), name)
        .chain(
            finding -> {
              if (finding.resource().isPresent() || name.isFolder()) {
                return finding
                    .resource()
                    .map(Uni.createFrom()::item)
                    .orElseGet(() -> resolver.require(request.caller(), name))
                    .map(Resource::name);
              }
              return access
                  .require(request.caller(), operation, name)
                  .map(
                      permit -> {
                        if (finding.certain()) {
                          throw new NoSuchObject();
                        }
                        return name;
                      });
            });
  }

  private Uni<?> tidyAfter(DavRequest request, Name gone) {
    return locks
        .removeFrom(gone)
        .chain(() -> dead.removeFrom(gone))
        .chain(() -> folders.keep(request.caller(), gone.parent()));
  }

  private static Name destination(DavRequest request) {
    String url =
        request
            .header("Destination")
            .orElseThrow(() -> new InvalidInputException("COPY and MOVE need a Destination"));
    Optional<String> ownHost = DavPaths.hostOf("http://" + request.header("Host").orElse("") + "/");
    return DavPaths.ofUrl(url)
        .filter(name -> DavPaths.hostOf(url).or(() -> ownHost).equals(ownHost))
        .orElseThrow(
            () ->
                new Problem(
                    502, "the Destination must lie under " + DavPaths.PREFIX + " at this host"));
  }

  private static Name belowAccount(Name name) {
    if (name.isAccount()) {
      throw new Forbidden("an account cannot be made, deleted, copied or moved");
    }
    return name;
  }

  private static Problem exists() {
    return DavRoutes.notAllowed("something of this name exists");
  }
}
