package dev.countersign.cp.store;

import dev.countersign.cp.store.StoreFailure.AlreadyExists;
import java.util.Optional;

/**
 * What must be true of a name's current object for a change to happen. A store decides it in one
 * step with the change. An expired object and a delete marker count as no object.
 */
public record Precondition(boolean requiresAbsence) {
  public static final Precondition NONE = new Precondition(false);

  /** {@code If-None-Match: *}. */
  public static final Precondition ABSENT = new Precondition(true);

  public static Precondition absentIf(boolean required) {
    return required ? ABSENT : NONE;
  }

  public boolean isNone() {
    return equals(NONE);
  }

  /** Throws the refusal that fits, unless this holds. */
  public void check(Optional<ObjectInfo> current) {
    if (requiresAbsence && current.isPresent()) {
      throw new AlreadyExists();
    }
  }
}
