package dev.countersign.cp.objects;

import dev.countersign.cp.account.Accounts;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.AccountInfo;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.OverQuota;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.Versioning;
import dev.countersign.protocol.InvalidInputException;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;

/**
 * An account's quota, which the operator sets, and a container's, which is in its metadata. As in
 * Swift, an overwrite counts as an addition, and uploads that overlap can together pass a quota.
 * Every version counts with its full size, even if it shares its bytes with another.
 */
@Singleton
class Quotas {
  static final String BYTES = "quota-bytes";
  static final String COUNT = "quota-count";

  /** Too little even for an empty object. */
  private static final long NO_ROOM = -1;

  private static final Uni<Long> UNLIMITED = Uni.createFrom().item(Long.MAX_VALUE);

  private final Store store;
  private final Accounts accounts;
  private final UploadTable uploads;

  Quotas(Store store, Accounts accounts, UploadTable uploads) {
    this.store = store;
    this.accounts = accounts;
    this.uploads = uploads;
  }

  static void checkSyntax(Map<String, String> containerMetadata) {
    for (String quota : List.of(BYTES, COUNT)) {
      if (!containerMetadata.getOrDefault(quota, "").matches("[0-9]{0,18}")) {
        throw new InvalidInputException("the container's " + quota + " must be a whole number");
      }
    }
  }

  /**
   * Fails unless the container exists and has room, and makes a body of unknown length fail once it
   * exceeds that room.
   */
  Uni<Upload> admit(Name name, Upload upload) {
    return Uni.combine()
        .all()
        .unis(roomInContainer(name), roomInAccount(name.account()))
        .with(Math::min)
        .invoke(room -> checkFits(upload.length().orElse(0), room))
        .map(
            room ->
                upload.length().isPresent()
                    ? upload
                    : upload.withBody(limited(upload.body(), room)));
  }

  /**
   * A move adds only to the container and the account that the object enters, unless it leaves a
   * version behind.
   */
  Uni<?> admitMove(ObjectInfo source, Name destination) {
    Name from = source.name();
    boolean staysInContainer = from.containerName().equals(destination.containerName());
    boolean staysInAccount = from.account().equals(destination.account());
    return leavesVersion(source)
        .chain(
            leaves ->
                Uni.combine()
                    .all()
                    .unis(
                        staysInContainer && !leaves ? UNLIMITED : roomInContainer(destination),
                        staysInAccount && !leaves
                            ? UNLIMITED
                            : roomInAccount(destination.account()))
                    .with(Math::min))
        .invoke(room -> checkFits(source.size(), room));
  }

  /** New attributes take room only where they make a new version. */
  Uni<?> admitUpdate(ObjectInfo object) {
    return admitMove(object, object.name());
  }

  /** The parts have been counted against the account already. */
  Uni<?> admitAssembly(Name name, long size) {
    return roomInContainer(name).invoke(room -> checkFits(size, room));
  }

  /** Only a null version is ever replaced, and only while versioning is not enabled. */
  private Uni<Boolean> leavesVersion(ObjectInfo object) {
    return object.versionId().equals(Version.NULL_ID)
        ? store.versions().versioning(object.name().containerName()).map(Versioning::isEnabled)
        : Uni.createFrom().item(true);
  }

  private Uni<Long> roomInContainer(Name name) {
    return store
        .container(name.containerName())
        .map(found -> found.orElseThrow(NoSuchContainer::new).metadata())
        .chain(metadata -> roomInContainer(name.containerName(), metadata));
  }

  private Uni<Long> roomInContainer(Name container, Map<String, String> metadata) {
    if (!metadata.containsKey(BYTES) && !metadata.containsKey(COUNT)) {
      return UNLIMITED;
    }
    return store
        .totals(container)
        .map(used -> isComplete(container.account(), used) ? room(metadata, used) : NO_ROOM);
  }

  private Uni<Long> roomInAccount(String account) {
    return accounts.quotaBytes(account).chain(quota -> roomInAccount(account, quota));
  }

  private Uni<Long> roomInAccount(String account, OptionalLong quota) {
    if (quota.isEmpty()) {
      return UNLIMITED;
    }
    return store
        .account(account)
        .map(AccountInfo::totals)
        .map(used -> isComplete(account, used) ? quota.getAsLong() - used.bytes() : NO_ROOM)
        .chain(room -> partsInBackend(account).map(bytes -> room - bytes));
  }

  /** Unlike other parts, those in a backend's own uploads are in no total. */
  private Uni<Long> partsInBackend(String account) {
    return store.backendUploads(account).isPresent()
        ? uploads.bytesInBackend(account)
        : Uni.createFrom().item(0L);
  }

  /**
   * A backend stops counting at a limit. Beyond it the usage is unknown, so nothing is admitted.
   */
  private boolean isComplete(String account, Totals used) {
    return store.keepsTotals(account) || used.objects() < Totals.MAX_COUNTED;
  }

  private static long room(Map<String, String> metadata, Totals used) {
    return used.objects() >= limit(metadata, COUNT)
        ? NO_ROOM
        : limit(metadata, BYTES) - used.bytes();
  }

  private static long limit(Map<String, String> metadata, String quota) {
    String value = metadata.get(quota);
    return value == null || !value.matches("[0-9]{1,18}") ? Long.MAX_VALUE : Long.parseLong(value);
  }

  private static Multi<Buffer> limited(Multi<Buffer> body, long room) {
    AtomicLong seen = new AtomicLong();
    return body.invoke(chunk -> checkFits(seen.addAndGet(chunk.length()), room));
  }

  private static void checkFits(long bytes, long room) {
    if (bytes > room) {
      throw new OverQuota();
    }
  }
}
