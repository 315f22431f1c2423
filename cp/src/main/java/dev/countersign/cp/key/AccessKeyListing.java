package dev.countersign.cp.key;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One page of an account's access keys. {@code next} is the marker of the following page. */
@RegisterForReflection
public record AccessKeyListing(List<Entry> accessKeys, @Nullable String next) implements Answer {
  /**
   * A key without its secret.
   *
   * @param user the CP user whose key it is, or null for a consumer's
   * @param policy what a consumer's key was granted under, or null for an owner's
   */
  @RegisterForReflection
  public record Entry(
      String id,
      @Nullable String name,
      @Nullable String user,
      @Nullable String policy,
      @Nullable JsonNode only,
      Instant created,
      @Nullable Instant expires,
      @Nullable Instant lastUsed) {}
}
