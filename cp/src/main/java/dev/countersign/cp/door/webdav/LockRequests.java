package dev.countersign.cp.door.webdav;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.objects.Writes;
import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Problem;
import dev.countersign.service.problem.Refusal.Conflict;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** LOCK and UNLOCK, which need {@code write} on all that the lock covers. */
@Singleton
class LockRequests {
  private static final long MAX_SECONDS = 3600;
  private static final int MAX_OWNER_BYTES = 1024;

  private final Access access;
  private final ResourceResolver resolver;
  private final Folders folders;
  private final Writes writes;
  private final Locks locks;
  private final Preconditions preconditions;
  private final InstantSource clock;

  LockRequests(
      Access access,
      ResourceResolver resolver,
      Folders folders,
      Writes writes,
      Locks locks,
      Preconditions preconditions,
      InstantSource clock) {
    this.access = access;
    this.resolver = resolver;
    this.folders = folders;
    this.writes = writes;
    this.locks = locks;
    this.preconditions = preconditions;
    this.clock = clock;
  }

  Uni<?> lock(DavRequest request) {
    return resolver
        .look(request.caller(), request.name())
        .call(
            finding -> {
              Name name = finding.resource().map(Resource::name).orElse(request.name());
              return access
                  .require(request.caller(), Operation.WRITE, name)
                  .call(
                      permit ->
                          request
                              .xml("lockinfo")
                              .call(
                                  body ->
                                      body.isEmpty()
                                          ? refresh(request, name)
                                          : take(
                                              request,
                                              permit,
                                              name,
                                              body.get(),
                                              finding.resource().isPresent())));
            });
  }

  Uni<?> unlock(DavRequest request) {
    String token =
        request
            .header("Lock-Token")
            .map(header -> header.replaceAll("^<|>$", ""))
            .orElseThrow(() -> new InvalidInputException("UNLOCK needs Lock-Token"));
    return resolver
        .look(request.caller(), request.name())
        .chain(
            finding ->
                access.require(
                    request.caller(),
                    Operation.WRITE,
                    finding.resource().map(Resource::name).orElse(request.name())))
        .chain(() -> held(request.name(), Set.of(token), 409))
        .chain(lock -> locks.remove(lock.token()))
        .invoke(() -> request.end(204));
  }

  private Uni<?> take(DavRequest request, Permit permit, Name name, Element info, boolean exists) {
    if (name.isAccount() || (name.isFolder() && !exists)) {
      throw new Conflict("only a file, or a folder that exists in an account, can be locked");
    }
    Lock lock = describe(request, name, info);
    Uni<List<Name>> covered =
        lock.deep() ? folders.objectsOf(request.caller(), name) : Uni.createFrom().item(List.of());
    return covered
        .chain(objects -> access.require(request.caller(), Need.each(Operation.WRITE, objects)))
        .call(
            () ->
                exists
                    ? Uni.createFrom().voidItem()
                    : resolver.requireParent(request.caller(), name))
        .call(
            () ->
                preconditions.check(
                    request,
                    exists ? List.of() : List.of(new Preconditions.Change(name.parent(), false))))
        .call(() -> locks.add(name, lock))
        .chain(() -> exists ? Uni.createFrom().item(200) : makeEmptyFile(permit, name, lock))
        .invoke(
            status -> {
              request.context().response().putHeader("Lock-Token", "<" + lock.token() + ">");
              answer(request, status, lock);
            });
  }

  private Uni<Integer> makeEmptyFile(Permit permit, Name name, Lock lock) {
    return Uni.createFrom()
        .deferred(
            () ->
                writes.put(
                    permit,
                    name,
                    Upload.of(AttributeChanges.none().forNew(name), new byte[0], true)))
        .replaceWith(201)
        .onFailure(AlreadyExists.class)
        .recoverWithItem(200)
        .onFailure()
        .call(() -> locks.remove(lock.token()));
  }

  private Uni<?> refresh(DavRequest request, Name name) {
    return held(name, IfHeader.parse(request.header("If").orElse("")).tokens(), 412)
        .chain(lock -> locks.prolong(lock, expiry(request)))
        .invoke(
            prolonged ->
                answer(
                    request,
                    200,
                    prolonged.orElseThrow(() -> new Problem(412, "the lock has ended"))));
  }

  private Uni<Lock> held(Name name, Set<String> tokens, int statusIfNone) {
    return locks
        .around(name)
        .map(
            present ->
                present.stream()
                    .filter(
                        lock -> tokens.contains(lock.token()) && lock.covers(DavPaths.key(name)))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            new Problem(statusIfNone, "no lock with this token covers the name")));
  }

  private Lock describe(DavRequest request, Name name, Element info) {
    List<String> scope =
        Dav.in(info, "lockscope").stream()
            .flatMap(element -> element.children().stream())
            .map(Element::name)
            .toList();
    String owner = Dav.in(info, "owner").stream().findFirst().map(Element::toXml).orElse("");
    if (scope.size() != 1
        || !scope.get(0).matches("exclusive|shared")
        || owner.getBytes(UTF_8).length > MAX_OWNER_BYTES) {
      throw new InvalidInputException(
          "a lock is exclusive or shared, and its owner has at most " + MAX_OWNER_BYTES + " bytes");
    }
    return new Lock(
        "urn:uuid:" + UUID.randomUUID(),
        DavPaths.key(name),
        name.isFolder(),
        request.depth("0", "infinity").equals("infinity"),
        scope.contains("exclusive"),
        owner,
        expiry(request));
  }

  private Instant expiry(DavRequest request) {
    Matcher asked =
        Pattern.compile("Second-([0-9]{1,10})").matcher(request.header("Timeout").orElse(""));
    return clock
        .instant()
        .plusSeconds(
            asked.lookingAt()
                ? Math.max(1, Math.min(MAX_SECONDS, Long.parseLong(asked.group(1))))
                : MAX_SECONDS);
  }

  private void answer(DavRequest request, int status, Lock lock) {
    request.end(
        status, Dav.element("prop", LiveProperties.discovery(List.of(lock), clock.instant())));
  }
}
