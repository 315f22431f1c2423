package dev.countersign.cp.objects.lifecycle;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** Which objects a rule is about: those that meet every part. Both bounds are exclusive. */
public record Filter(
    Optional<String> prefix,
    Map<String, String> tags,
    OptionalLong largerThan,
    OptionalLong smallerThan) {
  public static Filter ofPrefix(String prefix) {
    return new Filter(Optional.of(prefix), Map.of(), OptionalLong.empty(), OptionalLong.empty());
  }

  public boolean boundsSize() {
    return largerThan.isPresent() || smallerThan.isPresent();
  }

  boolean covers(Candidate candidate) {
    return candidate.name().startsWith(prefix.orElse(""))
        && (!boundsSize() || candidate.size().stream().anyMatch(this::isWithinBounds))
        && candidate.hasTags().test(tags);
  }

  private boolean isWithinBounds(long size) {
    return size > largerThan.orElse(-1) && size < smallerThan.orElse(Long.MAX_VALUE);
  }
}
