package dev.countersign.cp.store.swift;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ContainerInfo;
import dev.countersign.cp.store.Deletion;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.NoStore;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.VersionStore;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** One account that lies in an OpenStack Swift. The CP keeps nothing of it. */
public final class SwiftStore implements Store {
  private final SwiftLink swift;
  private final SwiftObjects objects;

  public SwiftStore(BackendSettings settings, Outbound link, InstantSource clock) {
    swift = new SwiftLink(settings, link, clock);
    objects = new SwiftObjects(swift, link);
  }

  @Override
  public Uni<Void> check() {
    return account("").replaceWithVoid();
  }

  @Override
  public Uni<AccountInfo> account(String account) {
    return swift
        .send("HEAD", "")
        .map(reply -> swift.succeeded(reply, NoStore::new))
        .map(
            reply ->
                new AccountInfo(
                    reply.number("X-Account-Container-Count"),
                    totals(reply, "Account"),
                    SwiftHeaders.metadata(reply, "account")));
  }

  @Override
  public Uni<Void> updateAccount(String account, UnaryOperator<Map<String, String>> change) {
    return accountMetadata(account)
        .chain(
            before ->
                swift.send(
                    "POST",
                    "",
                    call ->
                        call.with(SwiftHeaders.changing("account", before, change.apply(before)))))
        .invoke(reply -> swift.succeeded(reply, NoStore::new))
        .replaceWithVoid();
  }

  @Override
  public Uni<List<Entry>> listContainers(String account, ListingQuery query) {
    return new SwiftListing(swift, "", query).fetch();
  }

  @Override
  public Uni<Optional<ContainerInfo>> container(Name container) {
    return swift
        .head(container)
        .map(
            reply ->
                Optional.of(
                    new ContainerInfo(
                        SwiftHeaders.timestamp(reply),
                        RemoteStores.date(reply.header("Last-Modified")),
                        SwiftHeaders.metadata(reply, "container"))))
        .onFailure(NoSuchContainer.class)
        .recoverWithItem(Optional.empty());
  }

  @Override
  public Uni<Totals> totals(Name container) {
    return swift.head(container).map(reply -> totals(reply, "Container"));
  }

  @Override
  public Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return changeContainer("PUT", container, change).map(reply -> reply.status() == 201);
  }

  @Override
  public Uni<Void> updateContainer(Name container, UnaryOperator<Map<String, String>> change) {
    return changeContainer("POST", container, change).replaceWithVoid();
  }

  @Override
  public Uni<Void> deleteContainer(Name container) {
    return swift
        .send("DELETE", RemoteStores.path(container))
        .invoke(
            reply -> {
              if (reply.status() == 409) {
                throw new ContainerNotEmpty();
              }
              swift.succeeded(reply, NoSuchContainer::new);
            })
        .replaceWithVoid();
  }

  @Override
  public Uni<List<Entry>> listObjects(Name container, ListingQuery query) {
    return new SwiftListing(swift, RemoteStores.path(container), query)
        .fetch()
        .call(listed -> new LegacyVersions(swift).refuseIfArchive(container, query, listed));
  }

  @Override
  public Uni<Optional<ObjectInfo>> object(Name name) {
    return objects.find(name);
  }

  @Override
  public Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges) {
    return objects.read(object, ranges);
  }

  @Override
  public Uni<ObjectInfo> put(Name name, Upload upload) {
    return objects.put(name, upload);
  }

  @Override
  public Uni<Void> update(ObjectInfo object, Attributes attributes) {
    return objects.update(object, attributes);
  }

  @Override
  public Uni<Deletion> delete(Name name) {
    return objects.delete(name);
  }

  @Override
  public VersionStore versions() {
    return new SwiftVersions(swift, objects, Store.super.versions());
  }

  /** Whether a deleted object would stay as an old version. */
  public Uni<Boolean> isVersioned(Name container) {
    return swift
        .head(container)
        .map(
            reply ->
                reply.header(SwiftVersions.ENABLED).equalsIgnoreCase("true")
                    || !reply.header("X-History-Location").isEmpty());
  }

  private Uni<Reply> changeContainer(
      String method, Name container, UnaryOperator<Map<String, String>> change) {
    return container(container)
        .map(found -> found.map(ContainerInfo::metadata).orElse(Map.of()))
        .chain(
            before ->
                swift.send(
                    method,
                    RemoteStores.path(container),
                    call ->
                        call.with(
                            SwiftHeaders.changing("container", before, change.apply(before)))))
        .map(reply -> swift.succeeded(reply, NoSuchContainer::new));
  }

  private static Totals totals(Reply reply, String kind) {
    return new Totals(
        reply.number("X-" + kind + "-Object-Count"), reply.number("X-" + kind + "-Bytes-Used"));
  }
}
