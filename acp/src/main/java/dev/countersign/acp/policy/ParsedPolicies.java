package dev.countersign.acp.policy;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.protocol.JsonInput;
import dev.countersign.service.database.Database;
import dev.countersign.service.limit.Contexts;
import dev.countersign.service.limit.Workers;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Policies ready to decide. Each look-up asks the database for the revision, so an edit counts at
 * once in every replica. A revision is parsed once, and off the event loop.
 */
@Singleton
public class ParsedPolicies {
  /** A parsed policy takes about ten times the memory of its text. */
  private static final int MAX_CACHED_CHARACTERS = 4 * Policy.MAX_BYTES;

  private static final int OVERHEAD_CHARACTERS = 100;
  private static final int MAX_WAITING = 1024;

  private final Database database;
  private final Workers parser = new Workers("policy parsing", 1, MAX_WAITING);
  private final AsyncCache<Revision, Parsed> cache =
      Caffeine.newBuilder()
          .maximumWeight(MAX_CACHED_CHARACTERS)
          .weigher((Revision key, Parsed value) -> OVERHEAD_CHARACTERS + value.characters())
          .expireAfterAccess(Duration.ofHours(1))
          .executor(Runnable::run)
          .buildAsync();

  private record Revision(String id, long number) {}

  private record Parsed(Optional<Policy> policy, int characters) {}

  ParsedPolicies(Database database) {
    this.database = database;
  }

  public Uni<Optional<Policy>> find(String id) {
    if (!PolicyUris.isId(id)) {
      return Uni.createFrom().item(Optional.empty());
    }
    return database
        .read(() -> PolicyHead.find(id))
        .chain(
            head ->
                head.map(it -> cached(new Revision(id, it.revision())))
                    .orElseGet(() -> Uni.createFrom().item(Optional.empty())));
  }

  private Uni<Optional<Policy>> cached(Revision revision) {
    CompletableFuture<Parsed> shared =
        cache.get(revision, (key, executor) -> load(key).subscribeAsCompletionStage());
    return Contexts.following(() -> shared).map(Parsed::policy);
  }

  /** May find a newer revision or none, which is as right an answer as the one asked for. */
  private Uni<Parsed> load(Revision revision) {
    return database
        .read(() -> PolicyRow.<PolicyRow>findById(revision.id()))
        .chain(row -> parser.call(() -> parse(row)));
  }

  private static Parsed parse(@Nullable PolicyRow row) {
    return row == null
        ? new Parsed(Optional.empty(), 0)
        : new Parsed(
            Optional.of(Policy.fromJson(JsonInput.parse(row.document))), row.document.length());
  }
}
