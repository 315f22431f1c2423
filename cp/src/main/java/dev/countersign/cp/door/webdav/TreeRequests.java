package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.objects.Plan;
import dev.countersign.cp.objects.PlanPermit;
import dev.countersign.cp.objects.Subtree;
import dev.countersign.cp.objects.TransferConditions;
import dev.countersign.cp.objects.dav.DeadProperties;
import dev.countersign.cp.objects.dav.Locks;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.protocol.Operation;
import dev.countersign.service.http.RequestBody;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** MKCOL, DELETE, COPY and MOVE. */
@Singleton
class TreeRequests {
  private final Access access;
  private final ResourceResolver resolver;
  private final Folders folders;
  private final Preconditions preconditions;
  private final Locks locks;
  private final DeadProperties dead;

  TreeRequests(
      Access access,
      ResourceResolver resolver,
      Folders folders,
      Preconditions preconditions,
      Locks locks,
      DeadProperties dead) {
    this.access = access;
    this.resolver = resolver;
    this.folders = folders;
    this.preconditions = preconditions;
    this.locks = locks;
    this.dead = dead;
  }

  /**
   * Tools make a folder before they write to it. So whoever can see that it exists is told so, even
   * if they may not make it.
   */
  Uni<?> makeFolder(DavRequest request) {
    Name folder = request.name().asFolder();
    if (RequestBody.declaredLength(request.http()).orElse(0) > 0
        || request.header("Transfer-Encoding").isPresent()) {
      throw new Problem(415, "MKCOL takes no body");
    }
    return resolver
        .find(request.caller(), DavPaths.asFile(folder))
        .invoke(TreeRequests::refuseIfFound)
        .chain(
            () ->
                access.require(request.caller(), List.of(Folders.needToMake(belowAccount(folder)))))
        .call(() -> resolver.requireParent(request.caller(), folder))
        .call(permit -> preconditions.check(request, permit, folder, Locks.Effect.CREATE))
        .call(
            permit ->
                folders
                    .make(permit, folder)
                    .onFailure(AlreadyExists.class)
                    .transform(any -> exists()))
        .call(permit -> dead.resetForNew(permit, folder))
        .invoke(() -> request.end(201));
  }

  Uni<?> delete(DavRequest request) {
    return target(request, Operation.DELETE).call(name -> delete(request, name));
  }

  Uni<?> copy(DavRequest request) {
    return ends(request).call(ends -> transfer(request, ends, false));
  }

  Uni<?> move(DavRequest request) {
    return ends(request).call(ends -> transfer(request, ends, true));
  }

  private Uni<?> delete(DavRequest request, Name name) {
    if (name.isFolder()) {
      request.headers().depth("infinity");
    }
    return preconditions
        .look(request, name)
        .chain(seen -> deletion(seen, name).chain(plan -> carryOut(seen, plan)))
        .call(permit -> tidyAfter(request, permit, name))
        .invoke(() -> request.end(204));
  }

  private Uni<Plan> deletion(Sightings seen, Name name) {
    return folders.deletion(seen.request().caller(), name, seen.precondition(name));
  }

  private Uni<Ends> ends(DavRequest request) {
    Name destination = belowAccount(request.headers().destination());
    return target(request, Operation.READ)
        .chain(
            from ->
                resolver
                    .find(request.caller(), DavPaths.asFile(destination))
                    .map(finding -> Ends.of(from, destination, finding.resource())));
  }

  private Uni<?> transfer(DavRequest request, Ends ends, boolean move) {
    return preconditions
        .look(request, ends.from(), ends.to())
        .chain(
            seen ->
                plan(seen, ends, move)
                    .call(() -> resolver.requireParent(request.caller(), ends.to()))
                    .chain(plan -> carryOut(seen, plan)))
        .call(dead::copy)
        .call(
            permit -> move ? tidyAfter(request, permit, ends.from()) : Uni.createFrom().voidItem())
        .invoke(() -> request.end(ends.former().isPresent() ? 204 : 201));
  }

  private Uni<Plan> plan(Sightings seen, Ends ends, boolean move) {
    DavRequest request = seen.request();
    Caller caller = request.caller();
    Name from = ends.from();
    Name to = ends.to();
    String[] depths = move ? new String[] {"infinity"} : new String[] {"0", "infinity"};
    boolean shallow = from.isFolder() && request.headers().depth(depths).equals("0");
    boolean onlyIfAbsent = !request.headers().mayOverwrite();
    if (ends.former().isPresent() && onlyIfAbsent) {
      throw new PreconditionFailed("the destination exists, and Overwrite forbids replacing it");
    }
    if (Subtree.of(to).contains(Subtree.of(from))) {
      throw new Forbidden("the destination is the source, or holds it");
    }
    Uni<Plan> clearing =
        ends.inTheWay()
            .map(name -> deletion(seen, name))
            .orElseGet(() -> Uni.createFrom().item(new Plan()));
    TransferConditions conditions =
        new TransferConditions(
            from.isFolder() ? Precondition.NONE : seen.precondition(from),
            onlyIfAbsent ? Precondition.ABSENT : seen.precondition(to));
    Uni<Plan> filling;
    if (move) {
      filling = folders.move(caller, from, to, conditions);
    } else if (shallow) {
      filling = folders.shallowCopy(caller, from, to);
    } else {
      filling = folders.copy(caller, from, to, conditions);
    }
    return filling.chain(second -> clearing.map(first -> first.then(second)));
  }

  private Uni<PlanPermit> carryOut(Sightings seen, Plan plan) {
    return folders.carryOut(
        seen.request().caller(),
        plan.withPrecondition(permit -> preconditions.check(seen, permit)));
  }

  /** What the path stands for. Someone who cannot see it may still act on it as a file. */
  private Uni<Name> target(DavRequest request, Operation operation) {
    Name name = belowAccount(request.name());
    return resolver
        .find(request.caller(), name)
        .chain(finding -> target(request.caller(), operation, name, finding));
  }

  private Uni<Name> target(
      Caller caller, Operation operation, Name name, ResourceResolver.Finding finding) {
    if (finding.resource().isPresent()) {
      return Uni.createFrom().item(finding.resource().get().name());
    }
    if (name.isFolder()) {
      return resolver.require(caller, name).map(Resource::name);
    }
    Uni<Name> unseenFile =
        finding.certain()
            ? Uni.createFrom().failure(() -> new NoSuchObject())
            : Uni.createFrom().item(name);
    return access.require(caller, operation, name).chain(() -> unseenFile);
  }

  private Uni<?> tidyAfter(DavRequest request, PlanPermit permit, Name gone) {
    return locks
        .removeFrom(permit, gone)
        .call(() -> dead.removeFrom(permit, gone))
        .call(() -> folders.keep(request.caller(), gone.parent()));
  }

  private static void refuseIfFound(ResourceResolver.Finding finding) {
    if (finding.resource().isPresent()) {
      throw exists();
    }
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

  /**
   * The two ends of a copy or a move, which are both files or both folders.
   *
   * @param former what the caller can see at the destination now
   */
  private record Ends(Name from, Name to, Optional<Resource> former) {
    static Ends of(Name from, Name destination, Optional<Resource> former) {
      Name to = from.isFolder() ? destination.asFolder() : DavPaths.asFile(destination);
      if (to.isContainer() && !from.isFolder()) {
        throw new Forbidden("a file must lie in a container");
      }
      return new Ends(from, to, former);
    }

    /** A file replaces a file in one step. Anything else at the destination is deleted first. */
    Optional<Name> inTheWay() {
      return former.map(Resource::name).filter(name -> name.isFolder() || to.isFolder());
    }
  }
}
