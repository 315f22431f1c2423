package dev.countersign.cp.store;

import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.StoreFailure.BadSegment;
import dev.countersign.cp.store.StoreFailure.ChecksumMismatch;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.DiskFailed;
import dev.countersign.cp.store.StoreFailure.NoStore;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.ObjectDamaged;
import dev.countersign.cp.store.StoreFailure.OverQuota;
import dev.countersign.cp.store.StoreFailure.StoreFull;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Problems;
import java.util.Locale;

/** The former names of the {@link StoreFailure}s. */
public enum StoreError {
  NO_CONTAINER,
  NO_OBJECT,
  NO_UPLOAD,
  NOT_EMPTY,
  BAD_SEGMENT,
  EXISTS,
  OVER_QUOTA,
  CHECKSUM,
  DAMAGED,
  OUT_OF_REACH,
  DISK_FAILED,
  NO_STORE,
  CHANGED,
  FULL;

  private static final String MEMBER = "code";

  public Failure problem() {
    return switch (this) {
      case NO_CONTAINER -> new NoSuchContainer();
      case NO_OBJECT -> new NoSuchObject();
      case NO_UPLOAD -> new NoSuchUpload();
      case NOT_EMPTY -> new ContainerNotEmpty();
      case BAD_SEGMENT -> new BadSegment();
      case EXISTS -> new AlreadyExists();
      case OVER_QUOTA -> new OverQuota();
      case CHECKSUM -> new ChecksumMismatch();
      case DAMAGED -> new ObjectDamaged();
      case OUT_OF_REACH -> new BackendRefused();
      case DISK_FAILED -> new DiskFailed();
      case NO_STORE -> new NoStore();
      case CHANGED -> new ObjectChanged();
      case FULL -> new StoreFull();
    };
  }

  public boolean is(Throwable failure) {
    return failure instanceof Failure
        && code().equals(Problems.from(failure).toJson().path(MEMBER).textValue());
  }

  private String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
