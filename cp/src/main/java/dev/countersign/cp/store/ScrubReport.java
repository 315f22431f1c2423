package dev.countersign.cp.store;

import dev.countersign.cp.name.Name;
import java.util.List;
import java.util.Optional;

/** One batch of a scrub. {@code next} is the marker of the following batch, if there may be one. */
public record ScrubReport(int checked, long bytes, List<Damage> damaged, Optional<String> next) {
  public record Damage(Name name, String versionId, String problem) {}
}
