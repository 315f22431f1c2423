package dev.countersign.cp.objects.dav;

import dev.countersign.cp.name.Name;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The locks that have not expired. It checks no permit, so only {@link Locks} uses it. */
interface LockTable {
  Uni<List<Lock>> in(Name container);

  /** {@code check} sees the container's locks and may throw. No other lock is added meanwhile. */
  Uni<?> add(Lock lock, Consumer<List<Lock>> check);

  /** Empty if the lock has ended. */
  Uni<Optional<Lock>> prolong(String token, Instant until);

  Uni<?> remove(String token);

  /** Removes the locks whose root is this name or, if it is a folder, lies in it. */
  Uni<?> removeFrom(Name name);
}
