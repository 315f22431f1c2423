package dev.countersign.acp.identity.external;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.Profile;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.Text;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * A user as another source describes it.
 *
 * @param name with the source before it, as in {@code corp:alice}
 * @param id the same for one person under any name, and never reused
 */
public record Upstream(String name, String id, Profile profile) {
  /** Empty if the source's name for the user could not be written in a policy. */
  public static Optional<Upstream> of(
      String source, String name, String id, Collection<String> groups, JsonNode attributes) {
    Set<String> qualified =
        groups.stream()
            .flatMap(group -> Names.within(source, group).stream())
            .collect(Collectors.toCollection(TreeSet::new));
    return Names.within(source, name)
        .filter(any -> !id.isEmpty() && Text.isStorable(id))
        .map(
            full ->
                new Upstream(
                    full, source + ":" + Secrets.sha256(id), new Profile(qualified, attributes)));
  }
}
