package dev.countersign.cp.store.webdav;

import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** What PROPFIND tells of a share. No fault is ever taken for a missing file or an empty folder. */
record DavLookups(DavLink dav, Outbound link, Workers workers) {
  private static final String PROPERTIES =
      """
      <?xml version="1.0" encoding="utf-8"?>
      <propfind xmlns="DAV:"><prop><resourcetype/><getcontentlength/><getlastmodified/><getetag/></prop></propfind>""";

  DavLookups(DavLink dav) {
    this(dav, dav.link(), new Workers("listing", 2, 1024));
  }

  Uni<Optional<DavEntry>> find(String path) {
    return link.send(propfind(path, "0"))
        .chain(
            reply ->
                reply.status() / 100 == 3
                    ? link.send(propfind(path + "/", "0"))
                    : Uni.createFrom().item(reply))
        .chain(
            reply ->
                reply.status() == 207
                    ? Uni.createFrom().item(() -> only(reply))
                    : requireMissing(path, reply).replaceWith(Optional.<DavEntry>empty()))
        .onFailure(InvalidInputException.class)
        .transform(this::unusable);
  }

  /** The file at the path, if it is one. */
  Uni<Optional<DavEntry>> findFile(String path) {
    return find(path).map(found -> found.filter(file -> !file.isFolder()));
  }

  /** What a folder holds. Fails with {@link NoSuchContainer} if there is no such folder. */
  Multi<DavEntry> members(String folder) {
    return link.send(propfind(folder + "/", "1").streamed())
        .call(reply -> reply.status() == 207 ? Uni.createFrom().voidItem() : refuse(folder, reply))
        .onItem()
        .transformToMulti(reply -> membersIn(reply, depthOf(dav.target(folder))))
        .onFailure(InvalidInputException.class)
        .transform(this::unusable);
  }

  /** What a folder holds, which is nothing if it has gone. */
  Multi<DavEntry> membersIfAny(String folder) {
    return members(folder).onFailure(NoSuchContainer.class).recoverWithCompletion();
  }

  /** A proxy that has lost its route answers 404 to everything, and so for the share itself. */
  Uni<?> requireShare() {
    return link.send(propfind("/", "0"))
        .invoke(
            reply -> {
              if (reply.status() != 207) {
                throw link.unexpected(
                    "its URL names no WebDAV folder: it answered " + reply.status());
              }
            });
  }

  private Uni<?> refuse(String folder, Reply reply) {
    reply.abandon().run();
    return requireMissing(folder, reply)
        .chain(() -> requireShare())
        .onItem()
        .failWith(NoSuchContainer::new);
  }

  /** Some servers answer 405 below a file. Apache does for a folder that has an index page. */
  private Uni<?> requireMissing(String path, Reply reply) {
    if (reply.status() == 404) {
      return Uni.createFrom().voidItem();
    }
    if (reply.status() != 405) {
      throw dav.refusedName(path, reply).orElseGet(() -> link.unexpected(reply));
    }
    Uni<Boolean> inFolder =
        path.lastIndexOf('/') <= 0
            ? Uni.createFrom().item(true)
            : find(DavNames.parentOf(path))
                .map(parent -> parent.filter(DavEntry::isFolder).isPresent());
    return inFolder.invoke(
        couldExist -> {
          if (couldExist) {
            throw link.unexpected(
                "it answered 405 to PROPFIND; in Apache, set DirectoryIndex disabled for the share");
          }
        });
  }

  private Multi<DavEntry> membersIn(Reply reply, long depth) {
    Multistatus xml = new Multistatus();
    AtomicBoolean sawFolder = new AtomicBoolean();
    return reply.stream()
        .onItem()
        .transformToUniAndConcatenate(
            chunk -> workers.call(() -> membersAmong(xml.next(chunk), depth, sawFolder)))
        .onCompletion()
        .continueWith(() -> List.of(membersAmong(xml.end(), depth, sawFolder)))
        .onCompletion()
        .call(
            () ->
                sawFolder.get()
                    ? Uni.createFrom().voidItem()
                    : Uni.createFrom().failure(link.unexpected("a listing lacks its own folder")))
        .onItem()
        .transformToIterable(members -> members);
  }

  private static List<DavEntry> membersAmong(
      List<Element> responses, long depth, AtomicBoolean sawFolder) {
    return responses.stream()
        .flatMap(response -> member(response, depth, sawFolder).stream())
        .toList();
  }

  private static Optional<DavEntry> member(Element response, long depth, AtomicBoolean sawFolder) {
    long below = depthOf(DavEntry.pathIn(response)) - depth;
    if (below == 1) {
      return DavEntry.of(response);
    }
    if (below != 0) {
      throw new InvalidInputException(
          "it names a path outside the folder; does a proxy rewrite paths?");
    }
    if (DavEntry.of(response).filter(DavEntry::isFolder).isEmpty()) {
      throw new NoSuchContainer();
    }
    sawFolder.set(true);
    return Optional.empty();
  }

  private static Optional<DavEntry> only(Reply reply) {
    return DavEntry.of(
        Multistatus.parse(reply.body()).stream()
            .findFirst()
            .orElseThrow(() -> new InvalidInputException("it has no entry")));
  }

  private Throwable unusable(Throwable fault) {
    return link.unexpected("in its answer to PROPFIND, " + fault.getMessage());
  }

  private Call propfind(String path, String depth) {
    return dav.call("PROPFIND", path)
        .with("Depth", depth)
        .with("Content-Type", "application/xml")
        .sending(Payload.of(PROPERTIES));
  }

  private static long depthOf(String path) {
    return Stream.of(path.split("/")).filter(part -> !part.isEmpty()).count();
  }
}
