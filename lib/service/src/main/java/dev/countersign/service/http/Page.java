package dev.countersign.service.http;

import dev.countersign.protocol.InvalidInputException;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One page of a JSON list: up to {@code limit} entries whose keys come after {@code marker}. */
public record Page(String marker, int limit) {
  public static final int DEFAULT_LIMIT = 100;
  public static final int MAX_LIMIT = 1000;

  public static Page of(HttpServerRequest request) {
    Query query = Query.of(request);
    String limit = query.has("limit") ? query.get("limit") : Integer.toString(DEFAULT_LIMIT);
    if (!limit.matches("[1-9][0-9]{0,3}") || Integer.parseInt(limit) > MAX_LIMIT) {
      throw new InvalidInputException("limit must be a whole number from 1 to " + MAX_LIMIT);
    }
    return new Page(query.get("marker"), Integer.parseInt(limit));
  }

  /** How many rows to fetch: the one beyond the limit shows that another page follows. */
  public int fetchSize() {
    return limit + 1;
  }

  /** The entries of this page, made from the rows that were fetched for it. */
  public <R, E> List<E> entries(List<R> fetched, Function<R, E> entry) {
    return fetched.stream().limit(limit).map(entry).toList();
  }

  /** The marker of the following page, or null if this one is the last. */
  public <R> @Nullable String next(List<R> fetched, Function<R, String> key) {
    return fetched.size() > limit ? key.apply(fetched.get(limit - 1)) : null;
  }
}
