package dev.countersign.cp.objects;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoStore;
import dev.countersign.protocol.Operation;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.MalformedName;
import dev.countersign.service.problem.Refusal.NotFound;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** Tells a folder from an object of the same name, as far as the caller may see them. */
@Singleton
public class FolderLookup {
  private final Access access;
  private final Store store;

  FolderLookup(Access access, Store store) {
    this.access = access;
    this.store = store;
  }

  /** Opening a folder needs {@code list}, and opening a file {@code read}. */
  public static Need needToOpen(Name name) {
    return new Need(name.isFolder() ? Operation.LIST : Operation.READ, name);
  }

  /**
   * A folder exists while something is in it. An empty object that marks a folder does not count as
   * a file.
   */
  public Uni<Boolean> exists(Caller caller, Name name) {

    Need need = needToOpen(name);
    return access
        .permitWhereMet(caller, List.of(need))
        .chain(
            permit ->
                permit.covers(need.operation(), name)
                    ? isStored(name)
                    : Uni.createFrom().item(false))
        .onFailure(FolderLookup::meansAbsent)
        .recoverWithItem(false);
  }

  /** The name with a slash added or dropped, if that exists and the name itself does not. */
  public Uni<Optional<Name>> namesake(Caller caller, Name name) {
    Optional<Name> other = otherKindOf(name);
    if (other.isEmpty()) {
      return Uni.createFrom().item(other);
    }
    return exists(caller, other.get())
        .chain(
            found -> found ? exists(caller, name).map(own -> !own) : Uni.createFrom().item(false))
        .map(onlyOther -> other.filter(any -> onlyOther));
  }

  private Uni<Boolean> isStored(Name name) {
    if (!name.isObject()) {
      return name.isAccount()
          ? Uni.createFrom().item(true)
          : store.container(name).map(Optional::isPresent);
    }
    return name.isFolder()
        ? store
            .listObjects(name.containerName(), ListingQuery.ofPrefix(name.object(), 1))
            .map(entries -> !entries.isEmpty())
        : store.object(name).map(found -> found.filter(it -> !marksFolder(it)).isPresent());
  }

  private static Optional<Name> otherKindOf(Name name) {
    String object = name.object();
    if (!name.isFolder()) {
      return object.getBytes(UTF_8).length < Name.MAX_OBJECT_BYTES
          ? Optional.of(name.asFolder())
          : Optional.empty();
    }
    return Optional.of(name.withObject(object.replaceFirst("/\\z", "")))
        .filter(it -> !it.isFolder());
  }

  private static boolean marksFolder(ObjectInfo object) {
    return object.size() == 0
        && object.attributes().contentType().startsWith("application/directory");
  }

  /** Such as a missing container, or a name that the store cannot hold. */
  private static boolean meansAbsent(Throwable failure) {
    return failure instanceof NoStore
        || failure instanceof NotFound
        || failure instanceof Invalid
        || failure instanceof MalformedName
        || failure instanceof Conflict
        || failure instanceof PreconditionFailed;
  }
}
