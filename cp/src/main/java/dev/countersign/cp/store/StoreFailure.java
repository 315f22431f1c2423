package dev.countersign.cp.store;

import dev.countersign.service.problem.Fault;
import dev.countersign.service.problem.Refusal;
import java.time.Duration;
import java.util.Optional;

/**
 * What can go wrong with stored data, where a caller or a front door must tell it from other
 * failures of its kind. Each has a stable code, which clients see.
 */
@SuppressWarnings("serial")
public sealed interface StoreFailure {
  final class NoSuchContainer extends Refusal.NotFound implements StoreFailure {
    public NoSuchContainer() {
      super("there is no such container");
      setCode("no_container");
    }
  }

  final class NoSuchObject extends Refusal.NotFound implements StoreFailure {
    public NoSuchObject() {
      super("there is no such object");
      setCode("no_object");
    }
  }

  final class NoSuchUpload extends Refusal.NotFound implements StoreFailure {
    public NoSuchUpload() {
      super("there is no such upload; it may have been completed, aborted or abandoned");
      setCode("no_upload");
    }
  }

  final class ContainerNotEmpty extends Refusal.Conflict implements StoreFailure {
    public ContainerNotEmpty() {
      super("the container still holds objects");
      setCode("not_empty");
    }
  }

  final class BadSegment extends Refusal.Conflict implements StoreFailure {
    public BadSegment() {
      super("a segment of this large object is missing or has changed");
      setCode("bad_segment");
    }
  }

  final class AlreadyExists extends Refusal.PreconditionFailed implements StoreFailure {
    public AlreadyExists() {
      super("an object of this name exists, and If-None-Match forbids that");
      setCode("exists");
    }
  }

  final class OverQuota extends Refusal.TooLarge implements StoreFailure {
    public OverQuota() {
      super("the upload exceeds the quota");
      setCode("over_quota");
    }
  }

  final class ChecksumMismatch extends Refusal.CorruptContent implements StoreFailure {
    public ChecksumMismatch() {
      super("the content does not match the ETag that came with it");
      setCode("checksum");
    }
  }

  final class ObjectDamaged extends Fault.Internal implements StoreFailure {
    public ObjectDamaged() {
      super("the object's stored bytes are missing or damaged");
      setCode("damaged");
    }
  }

  final class BackendRefused extends Fault.UpstreamError implements StoreFailure {
    public BackendRefused() {
      super("the store refuses this to the CP's key, or keeps it at another endpoint");
      setCode("out_of_reach");
    }
  }

  final class DiskFailed extends Fault.Unavailable implements StoreFailure {
    public DiskFailed() {
      super("the store's disk is not available");
      setCode("disk_failed");
    }

    @Override
    public Optional<Duration> retryAfter() {
      return Optional.empty();
    }
  }

  final class NoStore extends Fault.Unavailable implements StoreFailure {
    public NoStore() {
      super("the operator has given this account no store");
      setCode("no_store");
    }

    @Override
    public Optional<Duration> retryAfter() {
      return Optional.empty();
    }
  }

  /** The version that was looked up has been replaced. Nothing was done, so look it up again. */
  final class ObjectChanged extends Fault.Unavailable implements StoreFailure {
    public ObjectChanged() {
      super("the object keeps changing; try again");
      setCode("changed");
    }

    @Override
    public Optional<Duration> retryAfter() {
      return Optional.empty();
    }
  }

  final class StoreFull extends Fault.DiskFull implements StoreFailure {
    public StoreFull() {
      super("the store's disk is full");
      setCode("full");
    }
  }

  final class NoSuchVersion extends Refusal.NotFound implements StoreFailure {
    public NoSuchVersion() {
      super("there is no such version");
      setCode("no_version");
    }
  }

  final class VersionLocked extends Refusal.Forbidden implements StoreFailure {
    public VersionLocked() {
      super("this version is under retention or a legal hold");
      setCode("version_locked");
    }
  }

  final class NoObjectLock extends Refusal.Invalid implements StoreFailure {
    public NoObjectLock() {
      super("the container does not have object lock");
      setCode("no_object_lock");
    }
  }

  /** Object lock and the versioning status rule each other out. */
  final class VersioningConflict extends Refusal.Conflict implements StoreFailure {
    public VersioningConflict(String reason) {
      super(reason);
      setCode("versioning_conflict");
    }
  }

  /** The account's store cannot keep the promise that a setting makes. */
  final class Unsupported extends Refusal.Conflict implements StoreFailure {
    public Unsupported(String reason) {
      super(reason);
      setCode("unsupported");
    }
  }
}
