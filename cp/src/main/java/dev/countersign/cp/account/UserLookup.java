package dev.countersign.cp.account;

import io.smallrye.mutiny.Uni;
import java.util.Optional;

/** Finds the CP user that an access key stands on. */
public interface UserLookup {
  /** Empty when the user has been deleted. */
  Uni<Optional<CpUser>> userWithId(long id);
}
