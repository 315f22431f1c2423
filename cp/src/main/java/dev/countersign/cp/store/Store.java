package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Where containers and objects are kept. A store decides nothing about access, so only the package
 * {@code objects} may call it. It fails with a {@link StoreFailure} where one fits.
 */
public interface Store {
  /** Succeeds if the store can be reached. */
  Uni<Void> check();

  /** Whether totals are at hand, rather than counted each time that they are asked for. */
  default boolean keepsTotals(String account) {
    return true;
  }

  /** Whether a put joins an {@link Assembly.OfObjects} by itself, and deletes those objects. */
  default boolean joinsParts(String account) {
    return false;
  }

  /** Empty if the account's store has no multipart uploads of its own. */
  default Optional<BackendUploads> backendUploads(String account) {
    return Optional.empty();
  }

  Uni<AccountInfo> account(String account);

  default Uni<Map<String, String>> accountMetadata(String account) {
    return account(account).map(AccountInfo::metadata);
  }

  /** Replaces the metadata with what the function makes of it, or fails as the function does. */
  Uni<Void> updateAccount(String account, UnaryOperator<Map<String, String>> change);

  Uni<List<Entry>> listContainers(String account, ListingQuery query);

  Uni<Optional<ContainerInfo>> container(Name container);

  Uni<Totals> totals(Name container);

  /** Makes the container or changes its metadata, and says whether it was new. */
  Uni<Boolean> putContainer(Name container, UnaryOperator<Map<String, String>> change);

  Uni<Void> updateContainer(Name container, UnaryOperator<Map<String, String>> change);

  /** A container that holds old versions or delete markers is not empty. */
  Uni<Void> deleteContainer(Name container);

  Uni<List<Entry>> listObjects(Name container, ListingQuery query);

  /** Empty also for an object that has expired. */
  Uni<Optional<ObjectInfo>> object(Name name);

  /**
   * The bytes of exactly this version, current or not, range after range, with no buffer spanning
   * two ranges. Fails with {@link ObjectChanged} before the first byte if the version is gone.
   */
  Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges);

  /** Succeeds only once the object is durable; until then, readers see the former one. */
  Uni<ObjectInfo> put(Name name, Upload upload);

  /** Gives the current object other attributes. Where versions are kept, that makes a new one. */
  Uni<Void> update(ObjectInfo object, Attributes attributes);

  /**
   * Replaces the tags of this version, current or not. It keeps its time, and no version is made.
   * Fails with {@link ObjectChanged} if it is gone.
   */
  default Uni<Void> tag(ObjectInfo object, Map<String, String> tags) {
    return Uni.createFrom().failure(new StoreFailure.Unsupported("this store keeps no tags"));
  }

  /** Renames the current object, as a copy and a delete would. It is never under neither name. */
  default Uni<ObjectInfo> move(
      ObjectInfo source, Name destination, Attributes attributes, Precondition precondition) {
    return Relocation.byCopy(this, source, this, destination, attributes, precondition);
  }

  /** Where the container has versions, leaves a delete marker, even if there was no object. */
  Uni<Deletion> delete(Name name);

  /**
   * Deletes the object unless it has been written or updated since; then nothing is found. A store
   * that others write to at the same time must override this, to do both in one step.
   */
  default Uni<Deletion> deleteIfUnchanged(ObjectInfo object) {
    return object(object.name())
        .map(found -> found.filter(now -> now.handle().equals(object.handle())))
        .map(found -> found.filter(object::isSameAs).isPresent())
        .chain(same -> same ? delete(object.name()) : Uni.createFrom().item(Deletion.NOTHING));
  }

  default VersionStore versions() {
    return new Unversioned(this, "this account's store cannot keep versions");
  }

  /**
   * Checks the next batch of objects against their checksums. The first marker is empty. A backend
   * looks after its own.
   */
  default Uni<ScrubReport> scrub(String marker) {
    return Uni.createFrom().item(new ScrubReport(0, 0, List.of(), Optional.empty()));
  }
}
