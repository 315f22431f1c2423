package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.objects.Writes;
import dev.countersign.cp.objects.dav.Lock;
import dev.countersign.cp.objects.dav.Locks;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.UUID;

/** LOCK and UNLOCK, which need {@code write} on all that the lock covers. */
@Singleton
class LockRequests {
  /** What the request's path stands for, with the permit to write it. */
  private record Target(Name name, boolean exists, Permit permit) {}

  private final Access access;
  private final ResourceResolver resolver;
  private final Writes writes;
  private final Locks locks;
  private final Preconditions preconditions;
  private final InstantSource clock;

  LockRequests(
      Access access,
      ResourceResolver resolver,
      Writes writes,
      Locks locks,
      Preconditions preconditions,
      InstantSource clock) {
    this.access = access;
    this.resolver = resolver;
    this.writes = writes;
    this.locks = locks;
    this.preconditions = preconditions;
    this.clock = clock;
  }

  Uni<?> lock(DavRequest request) {
    return target(request).call(target -> takeOrRefresh(request, target));
  }

  Uni<?> unlock(DavRequest request) {
    String token = request.headers().lockToken();
    return target(request)
        .chain(target -> locks.release(target.permit(), target.name(), token))
        .invoke(
            released -> {
              if (!released) {
                throw new Conflict("no lock with this token covers the name");
              }
              request.end(204);
            });
  }

  private Uni<Target> target(DavRequest request) {
    return resolver
        .find(request.caller(), request.name())
        .chain(
            finding -> {
              Name name = finding.resource().map(Resource::name).orElse(request.name());
              return access
                  .require(request.caller(), Operation.WRITE, name)
                  .map(permit -> new Target(name, finding.resource().isPresent(), permit));
            });
  }

  private Uni<?> takeOrRefresh(DavRequest request, Target target) {
    return request
        .xml("lockinfo")
        .call(
            body ->
                body.isPresent() ? take(request, target, body.get()) : refresh(request, target));
  }

  private Uni<?> take(DavRequest request, Target target, Element body) {
    Name name = target.name();
    if (name.isAccount() || (name.isFolder() && !target.exists())) {
      throw new Conflict("only a file, or a folder that exists in an account, can be locked");
    }
    LockInfo info = LockInfo.parse(body);
    boolean deep = request.headers().depth("0", "infinity").equals("infinity");
    Lock lock =
        new Lock(
            "urn:uuid:" + UUID.randomUUID(),
            name,
            deep,
            info.exclusive(),
            info.owner(),
            expiry(request));
    return locks
        .add(target.permit(), lock, () -> checkPreconditions(request, target))
        .chain(
            () ->
                target.exists() ? Uni.createFrom().item(200) : makeEmptyFile(target.permit(), lock))
        .invoke(
            status -> {
              request.context().response().putHeader("Lock-Token", "<" + lock.token() + ">");
              answer(request, status, lock);
            });
  }

  private Uni<?> checkPreconditions(DavRequest request, Target target) {
    if (target.exists()) {
      return preconditions.check(
          request, target.permit(), target.name(), Locks.Effect.LOCK_EXISTING);
    }
    return resolver
        .requireParent(request.caller(), target.name())
        .call(
            () ->
                preconditions.check(
                    request, target.permit(), target.name(), Locks.Effect.LOCK_NEW));
  }

  /** Gives the answer's status. If the file cannot be made, the lock ends too. */
  private Uni<Integer> makeEmptyFile(Permit permit, Lock lock) {
    Name name = lock.root();
    Upload empty =
        Upload.of(AttributeChanges.none().forNew(name), new byte[0], Precondition.ABSENT);
    return Uni.createFrom()
        .deferred(() -> writes.put(permit, name, empty))
        .replaceWith(201)
        .onFailure(AlreadyExists.class)
        .recoverWithItem(200)
        .onFailure()
        .call(() -> locks.release(permit, name, lock.token()));
  }

  private Uni<?> refresh(DavRequest request, Target target) {
    return locks
        .refresh(
            target.permit(), target.name(), request.headers().ifHeader().tokens(), expiry(request))
        .invoke(lock -> answer(request, 200, lock));
  }

  private Instant expiry(DavRequest request) {
    return clock.instant().plus(request.headers().lockTimeout());
  }

  private void answer(DavRequest request, int status, Lock lock) {
    request.end(
        status, Dav.element("prop", LiveProperties.discovery(List.of(lock), clock.instant())));
  }
}
