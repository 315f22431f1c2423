package dev.countersign.cp.account;

import static java.util.Objects.requireNonNull;

import dev.countersign.cp.sweep.Sweeps;
import dev.countersign.service.database.Database;
import dev.countersign.service.limit.Contexts;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jboss.logging.Logger;

/**
 * Counts requests and bytes in memory, for each CP user and for each account's public guards, and
 * adds them to their rows at every sweep.
 */
@Singleton
public class Meter {
  private static final Logger LOG = Logger.getLogger(Meter.class);

  private record Counts(long requests, long bytesIn, long bytesOut) {
    Counts plus(Counts other) {
      return new Counts(
          requests + other.requests, bytesIn + other.bytesIn, bytesOut + other.bytesOut);
    }
  }

  /** Whom traffic is counted to. */
  private interface Payer {
    Uni<Integer> add(Counts counts);
  }

  private record User(long id) implements Payer {
    @Override
    public Uni<Integer> add(Counts counts) {
      return CpUserRow.update(
          "requests = requests + ?1, bytesIn = bytesIn + ?2, bytesOut = bytesOut + ?3 where id = ?4",
          counts.requests(),
          counts.bytesIn(),
          counts.bytesOut(),
          id);
    }
  }

  private record PublicOf(String account) implements Payer {
    @Override
    public Uni<Integer> add(Counts counts) {
      return AccountRow.update(
          "publicRequests = publicRequests + ?1, publicBytesOut = publicBytesOut + ?2 where name = ?3",
          counts.requests(),
          counts.bytesOut(),
          account);
    }
  }

  private final Map<Payer, Counts> pending = new ConcurrentHashMap<>();
  private final AtomicReference<CompletableFuture<Void>> lastFlush =
      new AtomicReference<>(CompletableFuture.completedFuture(null));
  private final Database database;

  Meter(Database database) {
    this.database = database;
  }

  public void count(CpUser user, long bytesIn, long bytesOut) {
    pending.merge(new User(user.id()), new Counts(1, bytesIn, bytesOut), Counts::plus);
  }

  /** Counts a request that one of the account's public guards admitted. */
  public void countPublic(String account, long bytesOut) {
    pending.merge(new PublicOf(account), new Counts(1, 0, bytesOut), Counts::plus);
  }

  /** Stores all counts so far. It waits for any earlier flush, which may hold some of them. */
  Uni<Void> flush() {
    return Contexts.handedBack(
        done -> {
          CompletableFuture<Void> unused =
              lastFlush
                  .getAndSet(done)
                  .whenComplete(
                      (ignored, failure) ->
                          storeAll().subscribe().with(done::complete, done::completeExceptionally));
        });
  }

  void start(@Observes StartupEvent event, Sweeps sweeps) {
    sweeps.repeat("store usage counts", this::flush);
  }

  void stop(@Observes ShutdownEvent event) {
    flush()
        .onFailure()
        .invoke(() -> LOG.warn("The last usage counts are lost"))
        .onFailure()
        .recoverWithNull()
        .await()
        .indefinitely();
  }

  private Uni<Void> storeAll() {
    return Multi.createFrom()
        .iterable(List.copyOf(pending.keySet()))
        .onItem()
        .transformToUniAndConcatenate(this::store)
        .onItem()
        .ignoreAsUni();
  }

  private Uni<Integer> store(Payer payer) {
    Counts counts = requireNonNull(pending.remove(payer));
    return database
        .write(() -> payer.add(counts))
        .onFailure()
        .invoke(() -> pending.merge(payer, counts, Counts::plus));
  }
}
