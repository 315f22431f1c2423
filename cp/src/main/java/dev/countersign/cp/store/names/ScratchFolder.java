package dev.countersign.cp.store.names;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Upload;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jboss.logging.Logger;

/**
 * A folder in a store for trying things out, which is removed afterwards. It lies in a container of
 * its own, or in an existing one if the credentials cannot make containers.
 */
public final class ScratchFolder {
  private static final Logger LOG = Logger.getLogger(ScratchFolder.class);
  private static final String PREFIX = Name.RESERVED_PREFIX + "probe-";
  private static final Pattern MADE_AT = Pattern.compile(PREFIX + "([0-9]{1,12})-[0-9a-f]{8}");
  private static final Duration ABANDONED_AFTER = Duration.ofHours(1);
  private static final int CONTAINERS_TRIED = 3;
  private static final int MAX_DEPTH = 3;
  private static final String FIRST_OBJECT = "first";
  private static final String WOULD_KEEP =
      "no container can be made, and %s would keep what a probe writes";

  private final ProbeTarget store;
  private final Name folder;
  private final List<Name> written = Collections.synchronizedList(new ArrayList<>());
  private volatile boolean isLeftBehind;
  private volatile boolean leftOldVersions;

  private ScratchFolder(ProbeTarget store, Name folder) {
    this.store = store;
    this.folder = folder;
  }

  /**
   * Fails as the store does if nothing can be written.
   *
   * @param existing the store's containers
   */
  public static <T> Uni<T> use(
      ProbeTarget store,
      String account,
      List<String> existing,
      Instant now,
      Function<ScratchFolder, Uni<T>> work) {
    return removeAbandoned(store, account, existing, now)
        .chain(() -> open(store, account, existing, now))
        .chain(
            scratch ->
                Uni.createFrom()
                    .<T>deferred(() -> work.apply(scratch))
                    .eventually(scratch::remove));
  }

  public Name folder() {
    return folder;
  }

  /** After use: what could not be removed, if anything. */
  public Optional<Name> leftBehind() {
    return isLeftBehind ? Optional.of(place()) : Optional.empty();
  }

  /** After use: whether the store has kept old versions of what was written. */
  public boolean leftOldVersions() {
    return leftOldVersions;
  }

  public Name inside(String path) {
    return folder.withObject(folder.object() + path);
  }

  public Uni<?> put(Name name, String content, boolean onlyIfAbsent) {
    return Uni.createFrom()
        .deferred(() -> store.put(name, upload(content, onlyIfAbsent)))
        .onItemOrFailure()
        .invoke(
            (done, failure) -> {
              if (failure == null || !isRefusal(failure)) {
                written.add(name);
              }
            });
  }

  /** Whether the store, or the code before it, has turned a request down and done nothing. */
  static boolean isRefusal(Throwable failure) {
    return failure instanceof Invalid;
  }

  private static Uni<ScratchFolder> open(
      ProbeTarget store, String account, List<String> existing, Instant now) {
    String id = UUID.randomUUID().toString().substring(0, 8);
    String folder = "countersign-probe-" + id + "/";
    Name own = new Name(account, PREFIX + now.getEpochSecond() + "-" + id, folder);
    Uni<ScratchFolder> opened =
        store
            .makeContainer(own.containerName())
            .chain(() -> new ScratchFolder(store, own).opened());
    List<String> others =
        existing.stream()
            .filter(name -> !name.startsWith(Name.RESERVED_PREFIX))
            .limit(CONTAINERS_TRIED)
            .toList();
    for (String other : others) {
      ScratchFolder fallback = new ScratchFolder(store, new Name(account, other, folder));
      opened = opened.onFailure().recoverWithUni(fallback::openedUnlessKept);
    }
    return opened;
  }

  private Uni<ScratchFolder> openedUnlessKept() {
    return store
        .keepsDeleted(folder.containerName())
        .chain(
            keeps ->
                keeps
                    ? Uni.createFrom()
                        .failure(new IOException(WOULD_KEEP.formatted(folder.container())))
                    : opened());
  }

  private Uni<ScratchFolder> opened() {
    return put(inside(FIRST_OBJECT), "probe", false)
        .onFailure()
        .call(this::remove)
        .replaceWith(this);
  }

  /** A store may hide what was written from its listings, or list it under another name. */
  private Uni<?> remove() {
    List<Name> newestFirst = new ArrayList<>(written);
    Collections.reverse(newestFirst);
    return eraseEach(newestFirst)
        .chain(() -> removeAll(place()))
        .invoke(isGone -> isLeftBehind = !isGone);
  }

  private Name place() {
    return folder.isReserved() ? folder.containerName() : folder;
  }

  private static Uni<?> removeAbandoned(
      ProbeTarget store, String account, List<String> names, Instant now) {
    long cutoff = now.minus(ABANDONED_AFTER).getEpochSecond();
    return Multi.createFrom()
        .iterable(names)
        .map(MADE_AT::matcher)
        .filter(Matcher::matches)
        .filter(name -> Long.parseLong(name.group(1)) < cutoff)
        .map(name -> new Name(account, name.group(), ""))
        .call(container -> new ScratchFolder(store, container).removeAll(container))
        .onItem()
        .ignoreAsUni();
  }

  /** Says whether the place has gone. */
  private Uni<Boolean> removeAll(Name place) {
    return store
        .list(place, true)
        .chain(names -> eraseEach(names.stream().map(place::withObject).toList()))
        .chain(() -> clearFolders(place, MAX_DEPTH))
        .chain(
            () ->
                place.isContainer()
                    ? store.deleteContainer(place).replaceWith(true)
                    : store.list(place, true).map(List::isEmpty))
        .onFailure()
        .recoverWithItem(false)
        .invoke(
            isGone -> {
              if (!isGone) {
                LOG.warnf("could not remove %s, which a probe wrote", place.path());
              }
            });
  }

  /**
   * rclone's cache keeps a folder under each spelling, and cannot remove the second once the first
   * has gone. Writing there makes it real again, and it then goes with its last object.
   */
  private Uni<?> clearFolders(Name place, int depth) {
    return store
        .list(place, false)
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .filter(name -> depth > 0 && name.endsWith("/") && !name.equals(place.object()))
        .map(place::withObject)
        .call(folder -> clearFolder(folder, depth - 1))
        .onItem()
        .ignoreAsUni();
  }

  private Uni<?> clearFolder(Name folder, int depth) {
    Name last = folder.withObject(folder.object() + "last");
    return clearFolders(folder, depth)
        .chain(() -> store.put(last, upload("", false)))
        .chain(() -> erase(last))
        .onFailure()
        .recoverWithNull();
  }

  private static Upload upload(String content, boolean onlyIfAbsent) {
    Attributes plain =
        new Attributes(
            "text/plain", Map.of(), Optional.empty(), Optional.empty(), Optional.empty());
    return Upload.of(plain, content.getBytes(UTF_8), Precondition.absentIf(onlyIfAbsent));
  }

  private Uni<Void> eraseEach(List<Name> names) {
    return Multi.createFrom()
        .iterable(names)
        .call(name -> erase(name).onFailure().recoverWithNull())
        .onItem()
        .ignoreAsUni();
  }

  private Uni<?> erase(Name name) {
    return Uni.createFrom()
        .deferred(() -> store.erase(name))
        .invoke(
            isErased -> {
              if (!isErased) {
                leftOldVersions = true;
              }
            });
  }
}
