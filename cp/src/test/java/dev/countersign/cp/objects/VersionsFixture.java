package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.READ;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionEntry;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.Versioning;
import dev.countersign.cp.testing.Calls;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** As {@link ObjectsFixture}, with versioning enabled in {@code a/c} but not in {@code a/d}. */
abstract class VersionsFixture extends ObjectsFixture {
  final Versions versions = beans.get(Versions.class);

  VersionsFixture() {
    configure("a/c", Versioning::enabled);
  }

  final void configure(String container, UnaryOperator<Versioning> change) {
    await(versions.configure(permit(owner, MANAGE, container), name(container), change));
  }

  Uni<String> readVersion(Caller caller, ObjectInfo version) {
    return readVersion(caller, version, Reads.View.JOINED);
  }

  Uni<String> readVersion(Caller caller, ObjectInfo version, Reads.View view) {
    return reads
        .read(
            permit(caller, READ, version.name().path()),
            version.name(),
            Optional.of(version.versionId()),
            view,
            content -> Calls.joined(content.readAll()))
        .map(Object::toString);
  }

  Uni<ObjectInfo> restore(Caller caller, Version version) {
    return beans
        .get(Restores.class)
        .restore(
            permit(caller, Restores.needs(version.name())),
            version.name(),
            version.versionId(),
            Precondition.NONE);
  }

  Uni<?> delete(String path) {
    return deletes.delete(permit(owner, DELETE, path), name(path));
  }

  /** The ids of the name's versions and markers, from the newest to the oldest. */
  List<String> history(String path) {
    Name name = name(path);
    VersionQuery query = VersionQuery.ofPrefix(name.object(), 100);
    return await(versions.list(permit(owner, LIST, path), name.containerName(), query)).stream()
        .map(entry -> ((VersionEntry.OfVersion) entry).versionId())
        .toList();
  }
}
