package dev.countersign.cp.account;

import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An account as the operator sees it. */
@RegisterForReflection
public record AccountAnswer(
    String name, @Nullable Long quotaBytes, @Nullable PublicTraffic publicTraffic)
    implements Answer {
  /** What the account's public guards have served to callers that are no CP user. */
  @RegisterForReflection
  public record PublicTraffic(long requests, long bytesOut) {}

  /** One page of accounts. {@code next} is the marker of the following page, if there is one. */
  @RegisterForReflection
  public record Listing(List<AccountAnswer> accounts, @Nullable String next) implements Answer {}
}
