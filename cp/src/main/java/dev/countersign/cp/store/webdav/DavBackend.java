package dev.countersign.cp.store.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.sql.KeyedLock;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.store.sidecar.Backend;
import dev.countersign.service.outbound.ExpiringValue;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A WebDAV share, with a folder for each container. */
public final class DavBackend implements Backend {
  /** A PUT that is cut short may leave half a file, so uploads go here first. */
  private static final String UPLOADS = "/" + DavNames.RESERVED + "uploads";

  private static final Duration ABANDONED_AFTER = Duration.ofDays(1);
  private static final Duration CHECKED_FOR = Duration.ofMinutes(10);

  private final Outbound link;
  private final DavLink dav;

  private final DavLookups lookups;

  /** Has connections of its own, since open downloads may hold all the others. */
  private final DavLookups whileReading;

  private final KeyedLock containerLocks;
  private final InstantSource clock;
  private final ExpiringValue<DavChanges> checkedShare;

  public DavBackend(
      BackendSettings settings, Outbound link, InstantSource clock, KeyedLock containerLocks) {
    this.link = link;
    this.dav = new DavLink(settings, link);
    this.lookups = new DavLookups(dav);
    this.whileReading = new DavLookups(new DavLink(settings, link.withOwnConnections()));
    this.containerLocks = containerLocks;
    this.clock = clock;
    this.checkedShare = new ExpiringValue<>(clock, this::checkShare);
  }

  /** rclone's ETag changes when a file leaves its cache for a remote that rounds times. */
  @Override
  public boolean versionsDrift() {
    return true;
  }

  @Override
  public Uni<Map<String, Instant>> containers() {
    return checkedShare
        .get()
        .chain(this::top)
        .map(
            children ->
                children.stream()
                    .filter(child -> child.isFolder() && DavNames.isPlain(child.name()))
                    .collect(
                        Collectors.toMap(
                            DavEntry::name, DavEntry::modified, (first, second) -> first)));
  }

  @Override
  public Uni<Boolean> hasContainer(Name container) {
    return checkedShare
        .get()
        .chain(() -> lookups.find(DavNames.pathOf(container)))
        .call(this::confirmIfMissing)
        .map(found -> found.filter(DavEntry::isFolder).isPresent());
  }

  @Override
  public Uni<Boolean> makeContainer(Name container) {
    return checkedShare
        .get()
        .chain(share -> share.locked(container, () -> makeIfMissing(container, share)));
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return checkedShare.get().chain(share -> share.deleteContainer(container));
  }

  @Override
  public Multi<Item> list(Name container, String prefix, String after, boolean byFolder) {
    return checkedShare
        .get()
        .onItem()
        .transformToMulti(share -> new DavWalk(share, container, prefix, after, byFolder).items());
  }

  @Override
  public Uni<Optional<Item>> find(Name name) {
    String path = DavNames.pathOf(name);
    // While a file is being replaced, the share has neither version under its name.
    Uni<Optional<DavEntry>> lookAgain =
        checkedShare
            .get()
            .chain(
                share ->
                    share.afterRecovery(name, DavNames.parentOf(path), () -> lookups.find(path)))
            .call(this::confirmIfMissing);
    return checkedShare
        .get()
        .chain(() -> lookups.find(path))
        .chain(found -> found.isPresent() ? Uni.createFrom().item(found) : lookAgain)
        .map(
            found ->
                found
                    .filter(file -> !file.isFolder())
                    .map(file -> DavWalk.item(link, name.object(), file)));
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return RemoteStores.read(
        link, object, ranges, headers -> open(object, headers), reply -> versionIn(reply, object));
  }

  private Uni<Reply> open(ObjectInfo object, Map<String, String> headers) {
    return link.send(dav.call("GET", DavNames.pathOf(object.name())).with(headers).streamed())
        .call(
            reply ->
                requireUnchanged(object)
                    .onFailure()
                    .invoke(reply.abandon())
                    .onCancellation()
                    .invoke(reply.abandon()));
  }

  /** nginx sends an ETag with a file, but lists none. Other servers do the reverse. */
  private String versionIn(Reply reply, ObjectInfo object) {
    String modified = reply.header("Last-Modified");
    boolean goesByTime =
        !modified.isEmpty()
            && (reply.header("ETag").isEmpty()
                || object
                    .handle()
                    .equals(
                        DavEntry.versionWithoutEtag(RemoteStores.date(modified), object.size())));
    return goesByTime ? object.handle() : RemoteStores.taggedVersion(link, reply);
  }

  /**
   * rclone may send the headers of a file that was just replaced, with the bytes of the new one.
   */
  private Uni<?> requireUnchanged(ObjectInfo object) {
    return whileReading
        .findFile(DavNames.pathOf(object.name()))
        .invoke(found -> found.orElseThrow(ObjectChanged::new).requireVersion(object.handle()));
  }

  @Override
  public Uni<Stored> put(Name name, Upload upload, Function<String, Uni<?>> beforeVisible) {
    DavNames.pathOf(name);
    String draft = UPLOADS + "/" + UUID.randomUUID();
    Supplier<Uni<?>> discard = () -> dav.delete(draft).onFailure().recoverWithNull();
    AtomicLong size = new AtomicLong();
    return checkedShare
        .get()
        .invoke(share -> DavNames.checkListed(name, share.hidesDots()))
        .chain(
            () ->
                RemoteStores.payload(
                    upload.withBody(upload.body().invoke(chunk -> size.addAndGet(chunk.length())))))
        .chain(payload -> link.send(dav.call("PUT", draft).sending(payload)))
        .map(reply -> dav.succeeded(draft, reply))
        .chain(() -> lookups.find(draft))
        // Behind some web servers, Nextcloud stores a chunked body as an empty file and reports
        // success.
        .map(
            found ->
                found
                    .filter(file -> file.size() == size.get())
                    .orElseThrow(() -> link.unexpected("it did not keep an upload whole")))
        .call(file -> beforeVisible.apply(file.version()))
        .chain(checkedShare::get)
        .chain(share -> share.publish(draft, name, upload.precondition().requiresAbsence()))
        .map(file -> Stored.unversioned(file.version()))
        .onFailure()
        .call(discard)
        .onCancellation()
        .call(discard);
  }

  /** A COPY cannot be tied to the version whose checksum the CP knows. */
  @Override
  public Optional<Uni<Stored>> copy(
      ObjectInfo source, Name destination, Attributes attributes, Protection protection) {
    return Optional.empty();
  }

  @Override
  public Uni<Stored> update(ObjectInfo object, Attributes attributes) {
    return Uni.createFrom().item(Stored.unversioned(object.handle()));
  }

  @Override
  public Uni<Optional<String>> delete(Name name, String version) {
    return checkedShare
        .get()
        .chain(share -> share.delete(name, version))
        .replaceWith(Optional.empty());
  }

  private Uni<Boolean> makeIfMissing(Name container, DavChanges share) {
    String path = DavNames.pathOf(container);
    return hasContainer(container)
        .chain(
            exists -> {
              if (exists) {
                return Uni.createFrom().item(false);
              }
              DavNames.checkListed(container, share.hidesDots());
              return dav.makeFolder(path).map(reply -> dav.succeeded(path, reply).isSuccess());
            });
  }

  private Uni<?> confirmIfMissing(Optional<DavEntry> found) {
    return found.isPresent() ? Uni.createFrom().voidItem() : lookups.requireShare();
  }

  private Uni<List<DavEntry>> top() {
    return lookups
        .members("")
        .collect()
        .asList()
        .onFailure(NoSuchContainer.class)
        .transform(missing -> link.unexpected("its URL names no WebDAV folder"));
  }

  /**
   * Makes the folder for uploads. Its name starts with a dot, so it also shows whether the share
   * lists such names.
   */
  private Uni<ExpiringValue.Timed<DavChanges>> checkShare() {
    return dav.makeFolder(UPLOADS)
        .chain(this::top)
        .map(children -> children.stream().map(DavEntry::name).toList())
        .chain(
            names ->
                names.contains(UPLOADS.substring(1))
                    ? Uni.createFrom().item(false)
                    : lookups.find(UPLOADS).map(Optional::isPresent))
        .map(hidesDots -> new DavChanges(dav, lookups, containerLocks, hidesDots))
        .map(share -> new ExpiringValue.Timed<>(share, clock.instant().plus(CHECKED_FOR)));
  }

  /** For a trial of a share: if no CP has used it yet, the folder for uploads goes afterwards. */
  public Uni<?> clearingUpAfter(Supplier<Uni<?>> work) {
    return lookups
        .find(UPLOADS)
        .chain(
            before ->
                work.get()
                    .eventually(
                        () ->
                            before.isPresent()
                                ? Uni.createFrom().voidItem()
                                : removeUploadsIfEmpty()));
  }

  private Uni<?> removeUploadsIfEmpty() {
    return lookups
        .membersIfAny(UPLOADS)
        .collect()
        .asList()
        .call(drafts -> drafts.isEmpty() ? dav.delete(UPLOADS + "/") : Uni.createFrom().voidItem())
        .onFailure()
        .recoverWithNull();
  }

  public Uni<Void> removeAbandoned() {
    Instant cutoff = clock.instant().minus(ABANDONED_AFTER);
    return lookups
        .membersIfAny(UPLOADS)
        .filter(file -> !file.isFolder() && file.modified().isBefore(cutoff))
        .onItem()
        .transformToUniAndConcatenate(file -> dav.delete(UPLOADS + "/" + file.name()))
        .onItem()
        .ignoreAsUni();
  }
}
