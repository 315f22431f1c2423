package dev.countersign.cp.store.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.sql.Turns;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.noted.Backend;
import dev.countersign.cp.store.remote.Remote;
import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Renewing;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A WebDAV share, with a folder for each container. */
public final class DavBackend implements Backend {
  /** A PUT that is cut short may leave half a file, so uploads go here first. */
  private static final String UPLOADS = "/" + DavNames.RESERVED + "uploads";

  private static final Duration ABANDONED_AFTER = Duration.ofDays(1);
  private static final Duration CHECKED_FOR = Duration.ofMinutes(10);

  private final Outbound link;
  private final DavLink dav;

  /** Has connections of its own, since open downloads may hold all the others. */
  private final DavLink whileReading;

  private final DavChanges changes;
  private final Renewing<Boolean> checked = new Renewing<>(this::checkShare);

  public DavBackend(BackendSettings settings, Outbound link, Turns turns, Sweeps sweeps) {
    this.link = link;
    this.dav = new DavLink(settings, link);
    this.whileReading = new DavLink(settings, link.withOwnConnections());
    this.changes = new DavChanges(dav, turns);
    sweeps.repeat(
        "remove abandoned uploads of " + settings.account(),
        Duration.ofMinutes(5),
        Duration.ofHours(6),
        this::removeAbandoned);
  }

  @Override
  public Uni<Map<String, Instant>> containers() {
    return checked
        .get()
        .chain(this::top)
        .map(
            children ->
                children.stream()
                    .filter(child -> child.isFolder() && DavNames.isPlain(child.name()))
                    .collect(
                        Collectors.toMap(
                            DavLink.Resource::name,
                            DavLink.Resource::modified,
                            (first, second) -> first)));
  }

  @Override
  public Uni<Boolean> hasContainer(Name container) {
    return checked
        .get()
        .chain(() -> dav.find(DavNames.pathOf(container)))
        .map(found -> found.filter(DavLink.Resource::isFolder).isPresent());
  }

  @Override
  public Uni<Boolean> makeContainer(Name container) {
    return changes.inTurn(
        container,
        () ->
            hasContainer(container)
                .chain(
                    exists ->
                        exists
                            ? Uni.createFrom().item(false)
                            : dav.makeFolder(DavNames.pathOf(container))
                                .map(dav::succeeded)
                                .replaceWith(true)));
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return checked.get().chain(() -> changes.deleteContainer(container));
  }

  @Override
  public Multi<Item> list(Name container, String prefix, String after, boolean byFolder) {
    return checked
        .get()
        .onItem()
        .transformToMulti(
            ok -> new DavWalk(dav, DavNames.pathOf(container), prefix, after, byFolder).items());
  }

  @Override
  public Uni<Optional<Item>> find(Name name) {
    String path = DavNames.pathOf(name);
    // While a file is being replaced, a server may for a moment have neither version.
    return checked
        .get()
        .chain(() -> dav.find(path))
        .chain(
            found ->
                found.isPresent()
                    ? Uni.createFrom().item(found)
                    : changes.inTurn(name, () -> dav.find(path)))
        .map(
            found ->
                found
                    .filter(file -> !file.isFolder())
                    .map(file -> DavWalk.item(name.object(), file)));
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return Remote.read(
        link,
        object,
        ranges,
        headers ->
            link.send(dav.call("GET", DavNames.pathOf(object.name())).with(headers).streamed())
                .call(
                    reply ->
                        requireUnchanged(object)
                            .onFailure()
                            .invoke(reply.abandon())
                            .onCancellation()
                            .invoke(reply.abandon())));
  }

  /**
   * rclone may send the headers of a file that was just replaced, with the bytes of the new one.
   */
  private Uni<?> requireUnchanged(ObjectInfo object) {
    return whileReading
        .hasVersion(DavNames.pathOf(object.name()), object.version())
        .invoke(
            same -> {
              if (!same) {
                throw StoreError.CHANGED.problem();
              }
            });
  }

  @Override
  public Uni<String> put(Name name, Upload upload, Function<String, Uni<?>> beforeVisible) {
    DavNames.pathOf(name);
    String draft = UPLOADS + "/" + UUID.randomUUID();
    Supplier<Uni<?>> discard = () -> dav.delete(draft).onFailure().recoverWithNull();
    AtomicLong size = new AtomicLong();
    return checked
        .get()
        .chain(
            () ->
                Remote.payload(
                    upload.withBody(upload.body().invoke(chunk -> size.addAndGet(chunk.length())))))
        .chain(payload -> link.send(dav.call("PUT", draft).sending(payload)))
        .map(dav::succeeded)
        .chain(() -> dav.find(draft))
        // Behind some web servers, Nextcloud stores a chunked body as an empty file and reports
        // success.
        .map(
            found ->
                found
                    .filter(file -> file.size() == size.get())
                    .orElseThrow(() -> link.unexpected("it did not keep an upload whole")))
        .call(file -> beforeVisible.apply(file.version()))
        .chain(() -> changes.publish(draft, name, upload.onlyIfAbsent()))
        .map(DavLink.Resource::version)
        .onFailure()
        .call(discard)
        .onCancellation()
        .call(discard);
  }

  /** A COPY cannot be tied to the version whose checksum the CP knows. */
  @Override
  public Optional<Uni<String>> copy(ObjectInfo source, Name destination, Attributes attributes) {
    return Optional.empty();
  }

  @Override
  public Uni<String> update(ObjectInfo object, Attributes attributes) {
    return Uni.createFrom().item(object.version());
  }

  @Override
  public Uni<Void> delete(Name name, String version) {
    return changes.delete(name, version);
  }

  private Uni<List<DavLink.Resource>> top() {
    return dav.children("")
        .map(found -> found.orElseThrow(() -> link.unexpected("its URL names no WebDAV folder")));
  }

  /**
   * Where case does not matter, SECRET/x would open secret/x without meeting that folder's guard.
   */
  private Uni<Renewing.Timed<Boolean>> checkShare() {
    return dav.makeFolder(UPLOADS)
        .chain(this::top)
        .map(children -> children.stream().map(DavLink.Resource::name).collect(Collectors.toSet()))
        .map(
            names ->
                names.stream()
                    .flatMap(
                        name ->
                            Stream.of(name.toUpperCase(Locale.ROOT), name.toLowerCase(Locale.ROOT)))
                    .filter(other -> !names.contains(other))
                    .findAny()
                    .orElseThrow(() -> link.unexpected("it is empty and takes no new folder")))
        .chain(other -> dav.find("/" + other))
        .map(
            alias -> {
              if (alias.isPresent()) {
                throw link.unexpected("it ignores the case of names, so guards would not hold");
              }
              return new Renewing.Timed<>(true, Instant.now().plus(CHECKED_FOR));
            });
  }

  private Uni<Void> removeAbandoned() {
    Instant cutoff = Instant.now().minus(ABANDONED_AFTER);
    return dav.children(UPLOADS)
        .onItem()
        .transformToMulti(found -> Multi.createFrom().iterable(found.orElse(List.of())))
        .filter(file -> !file.isFolder() && file.modified().isBefore(cutoff))
        .onItem()
        .transformToUniAndConcatenate(file -> dav.delete(UPLOADS + "/" + file.name()))
        .onItem()
        .ignoreAsUni();
  }
}
