package dev.countersign.acp.authn.local;

import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An API key as the API gives it.
 *
 * @param key the secret, which only the answer to its creation has
 */
@RegisterForReflection
record ApiKeyAnswer(
    UUID id, String name, Instant created, @Nullable Instant expires, @Nullable String key)
    implements Answer {
  ApiKeyAnswer withSecret(String secret) {
    return new ApiKeyAnswer(id, name, created, expires, secret);
  }

  @Override
  public String toString() {
    return "the API key " + id;
  }
}
