package dev.countersign.cp.store.remote;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.sql.DistributedLock;
import dev.countersign.cp.sql.Sql;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Upload;
import dev.countersign.service.limit.Contexts;
import io.smallrye.mutiny.Uni;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** A lock for each object, which all replicas share. */
public final class ObjectLocks {
  private final DistributedLock distributedLock;

  public ObjectLocks(Sql sql) {
    this.distributedLock = new DistributedLock(sql);
  }

  /**
   * Spellings that some store might take for one name share a lock. In other stores that does no
   * harm.
   */
  public <T> Uni<T> holding(Name name, Supplier<Uni<T>> work) {
    return distributedLock.take("object " + NameRules.UNKNOWN.looseKey(name.path()), work);
  }

  /**
   * Takes the lock when the body has ended, so that a slow client keeps nobody waiting. No backend
   * is sent the last bytes before that, nor unless {@code check} then passes.
   */
  Uni<ObjectInfo> holdingAtEnd(
      Name name, Upload upload, Supplier<Uni<?>> check, Function<Upload, Uni<ObjectInfo>> put) {
    CompletableFuture<Boolean> stored = new CompletableFuture<>();
    Uni<Boolean> locked = Contexts.handedBack(taken -> holdUntil(name, taken, stored));
    Upload gated = upload.withBody(upload.body().onCompletion().call(() -> locked.call(check)));
    return Uni.createFrom()
        .<ObjectInfo>deferred(() -> put.apply(gated))
        .onTermination()
        .invoke(() -> stored.complete(true));
  }

  private void holdUntil(
      Name name, CompletableFuture<Boolean> taken, CompletableFuture<Boolean> end) {
    Supplier<Uni<Boolean>> waiting =
        () -> {
          taken.complete(true);
          return Contexts.following(() -> end);
        };
    holding(name, waiting).subscribe().with(released -> {}, taken::completeExceptionally);
  }
}
