package dev.countersign.client;

import java.time.Instant;
import java.util.Optional;

/**
 * What another Swift client needs to act for the user: the value of its {@code X-Auth-Token}, and
 * the time when the first of the countersigned tokens in it expires. An owner's has none of those.
 */
public record Pass(String token, Optional<Instant> expires) {
  @Override
  public String toString() {
    return "a pass" + expires.map(time -> " until " + time).orElse("");
  }
}
