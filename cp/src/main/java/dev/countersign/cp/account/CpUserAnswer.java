package dev.countersign.cp.account;

import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A CP user with its usage so far. */
@RegisterForReflection
public record CpUserAnswer(String name, boolean owner, long requests, long bytesIn, long bytesOut)
    implements Answer {
  /** One page of users. {@code next} is the marker of the following page, if there is one. */
  @RegisterForReflection
  public record Listing(List<CpUserAnswer> users, @Nullable String next) implements Answer {}
}
