package dev.countersign.cp.guard;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One page of an account's guards. {@code next} is the marker of the following page, if any. */
@RegisterForReflection
public record GuardListing(List<Entry> guards, @Nullable String next) implements Answer {
  /** A guard's document, and the path within the account on which it is set. */
  @RegisterForReflection
  public record Entry(String path, JsonNode guard) {}
}
