package dev.countersign.acp.identity;

import io.smallrye.mutiny.Uni;
import java.util.Optional;

/** Finds a user who is not signed in, to try a policy on. */
public interface UserLookup {
  /** Empty if there is none, it is disabled, or only its own token could describe it. */
  Uni<Optional<Identity>> find(String name);

  /** How a user of this name usually signs in, whether or not there is one. */
  SignInMethod methodOf(String name);
}
