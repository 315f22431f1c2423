package dev.countersign.cp.store.sidecar;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Entry;
import dev.countersign.cp.store.StoreFailure.BackendRefused;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import dev.countersign.cp.store.Totals;
import dev.countersign.cp.store.VersionEntry.OfVersion;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Works out a backend's totals from its listings: the current objects, and the bytes of every
 * version.
 */
record Counting(Backend backend) {
  /** What some lines of a listing add up to. */
  private record Tally(long lines, long objects, long bytes) {
    Tally plus(Tally other) {
      return new Tally(lines + other.lines, objects + other.objects, bytes + other.bytes);
    }

    /** Callers know an incomplete count by its number of objects. */
    Totals totals() {
      return new Totals(lines < Totals.MAX_COUNTED ? objects : Totals.MAX_COUNTED, bytes);
    }
  }

  private static final Tally NOTHING = new Tally(0, 0, 0);

  Uni<Totals> ofContainer(Name container) {
    return sum(lines(container));
  }

  /** A container that has gone, or that the CP's key may not list, counts as empty. */
  Uni<Totals> ofAccount(Name account, Set<String> containers) {
    return sum(
        Multi.createFrom()
            .iterable(containers)
            .onItem()
            .transformToMultiAndConcatenate(
                container ->
                    lines(new Name(account.account(), container, ""))
                        .onFailure(NoSuchContainer.class)
                        .recoverWithCompletion()
                        .onFailure(BackendRefused.class)
                        .recoverWithCompletion()));
  }

  /** A key that may not list versions gets the totals of the current objects. */
  private Multi<Tally> lines(Name container) {
    Multi<Tally> current =
        Multi.createFrom()
            .deferred(
                () ->
                    backend
                        .list(container, "", "", false)
                        .map(item -> new Tally(1, 1, item.size())));
    return backend
        .versions()
        .map(versions -> versions.history(container))
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()))
        .onItem()
        .transformToMulti(
            history ->
                history
                    .map(
                        all ->
                            all.map(entry -> tally((OfVersion) entry))
                                .onFailure(BackendRefused.class)
                                .recoverWithMulti(current))
                    .orElse(current));
  }

  private static Tally tally(OfVersion version) {
    boolean isCurrent = version.latest() && !version.isDeleteMarker();
    return new Tally(1, isCurrent ? 1 : 0, version.object().map(Entry.OfObject::size).orElse(0L));
  }

  private static Uni<Totals> sum(Multi<Tally> lines) {
    return lines
        .select()
        .first(Totals.MAX_COUNTED)
        .collect()
        .with(Collectors.reducing(NOTHING, Tally::plus))
        .map(Tally::totals);
  }
}
