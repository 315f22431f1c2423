package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.Version;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** A store that can do less than Swift. {@link SidecarStore} makes up for the rest. */
public interface Backend {
  /**
   * An object as the backend knows it.
   *
   * @param version changes whenever the bytes do
   * @param md5 empty if the backend does not tell
   * @param attributes empty if the backend keeps none, or does not list them
   * @param versionId {@link #CURRENT} if a listing does not tell it
   */
  record Item(
      String name,
      String version,
      long size,
      Instant modified,
      String md5,
      Optional<Attributes> attributes,
      String versionId,
      Protection protection) {
    /** In place of an id: whichever version is the current one. */
    public static final String CURRENT = "";

    /** A null version that nothing protects. */
    public Item(
        String name,
        String version,
        long size,
        Instant modified,
        String md5,
        Optional<Attributes> attributes) {
      this(name, version, size, modified, md5, attributes, Version.NULL_ID, Protection.NONE);
    }

    /** Stands for all the names in a folder, and has a negative size. */
    public static Item folder(String name) {
      return new Item(name, "", -1, Instant.EPOCH, "", Optional.empty());
    }

    public boolean isFolder() {
      return size < 0;
    }

    public Item asVersion(String id, Protection held) {
      return new Item(name, version, size, modified, md5, attributes, id, held);
    }

    /** Enough to read the object, also where the backend keeps no attributes. */
    public ObjectInfo toObject(Name fullName) {
      Attributes none =
          new Attributes("", Map.of(), Optional.empty(), Optional.empty(), Optional.empty());
      return new ObjectInfo(fullName, version, size, md5, modified, attributes.orElse(none))
          .asVersion(versionId, protection);
    }
  }

  /** What a write has made: the handle on its bytes, as an item has it, and its version id. */
  record Stored(String handle, String versionId) {
    public static Stored unversioned(String handle) {
      return new Stored(handle, Version.NULL_ID);
    }
  }

  /** Empty if the backend keeps no old versions. */
  default Optional<BackendVersions> versions() {
    return Optional.empty();
  }

  /** Empty if the backend has no multipart uploads. If it has, {@link #put} completes them. */
  default Optional<BackendUploads> uploads() {
    return Optional.empty();
  }

  /** Whether an object can get a new version while its bytes stay as they are. */
  default boolean versionsDrift() {
    return false;
  }

  /** Whether {@link #find} gives attributes, and may give an MD5 that {@link #list} does not. */
  default boolean findTellsMd5() {
    return false;
  }

  /** Succeeds if the backend answers, and accepts the credentials. */
  default Uni<Void> check() {
    return containers().replaceWithVoid();
  }

  /** The containers, each with the time when it was made. */
  Uni<Map<String, Instant>> containers();

  Uni<Boolean> hasContainer(Name container);

  /** Says whether it is new. */
  Uni<Boolean> makeContainer(Name container);

  Uni<Void> deleteContainer(Name container);

  /** The names with the prefix that come after {@code after}, in byte order, fetched on demand. */
  Multi<Item> list(Name container, String prefix, String after, boolean byFolder);

  Uni<Optional<Item>> find(Name name);

  Multi<Buffer> read(ObjectInfo object, List<ByteRange> ranges);

  /**
   * Stores an object whole or not at all. A backend that keeps no attributes first passes its
   * handle to {@code beforeVisible}.
   */
  Uni<Stored> put(Name name, Upload upload, Function<String, Uni<?>> beforeVisible);

  /** Copies with no bytes passing through the CP. Empty if it cannot. */
  Optional<Uni<Stored>> copy(
      ObjectInfo source, Name destination, Attributes attributes, Protection protection);

  /** Stores new attributes, if the backend keeps any. */
  Uni<Stored> update(ObjectInfo object, Attributes attributes);

  /**
   * Gives the id of the delete marker, if it leaves one. A backend that sees another version there
   * fails with {@code CHANGED}.
   */
  Uni<Optional<String>> delete(Name name, String version);

  /** Deletes an object with its old versions, and says whether those have gone too. */
  default Uni<Boolean> erase(Name name, String version) {
    return delete(name, version).replaceWith(true);
  }

  /** Whether the container holds on to every new object for a time, so that none can be erased. */
  default Uni<Boolean> retainsObjects(Name container) {
    return Uni.createFrom().item(false);
  }
}
