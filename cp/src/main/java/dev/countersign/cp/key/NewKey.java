package dev.countersign.cp.key;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A key that has just been made. This is the only time that its secret is shown. */
@RegisterForReflection
public record NewKey(
    @JsonProperty("AccessKeyId") String id,
    @JsonProperty("SecretAccessKey") String secret,
    @JsonProperty("Expiration") @Nullable Instant expiration)
    implements Answer {
  @Override
  public String toString() {
    return "the access key " + id;
  }
}
