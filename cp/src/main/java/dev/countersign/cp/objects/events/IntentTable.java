package dev.countersign.cp.objects.events;

import io.smallrye.mutiny.Uni;
import java.util.List;

/** The changes that are under way, or whose outcome nobody has recorded. */
interface IntentTable {
  /**
   * An intent that nobody holds.
   *
   * @param overtaken whether a later change may have wiped out the traces of this one
   */
  record Abandoned(Intent intent, boolean overtaken) {}

  /** Records the intent and holds it, for as long as this process lives or until it lets go. */
  Uni<?> open(Intent intent);

  void letGo(Intent intent);

  Uni<?> remove(Intent intent);

  /** Each is given to one replica at a time, and again later unless it is removed. */
  Uni<List<Abandoned>> takeAbandoned(int limit);
}
