package dev.countersign.acp.authn.external;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.identity.Unauthorized;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.Text;
import dev.countersign.service.problem.Refusal.Unauthenticated;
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
 * @param formerId the id that the source's earlier settings would have given this user
 */
public record ExternalUser(String name, String id, Optional<String> formerId, Profile profile) {
  public ExternalUser(String name, String id, Profile profile) {
    this(name, id, Optional.empty(), profile);
  }

  /**
   * Empty if the source's name for the user could not be written in a policy. Fails with 401 if a
   * group's could not, since a deny rule that was meant for that group would miss.
   */
  public static Optional<ExternalUser> of(
      String source, String name, String id, Collection<String> groups, JsonNode attributes) {
    Set<String> qualified =
        groups.stream()
            .map(group -> Names.within(source, group).orElseThrow(() -> unfit(source, group)))
            .collect(Collectors.toCollection(TreeSet::new));
    return Names.within(source, name)
        .filter(any -> !id.isEmpty() && Text.isStorable(id))
        .map(
            full ->
                new ExternalUser(full, storedId(source, id), new Profile(qualified, attributes)));
  }

  /** An id as the table of users holds it. */
  public static String storedId(String namespace, String id) {
    return namespace + ":" + Secrets.sha256(id);
  }

  public ExternalUser withIds(String present, Optional<String> former) {
    return new ExternalUser(name, present, former, profile);
  }

  private static Unauthenticated unfit(String source, String group) {
    String shown = Text.abridged(group).replaceAll("\\p{C}", "?");
    return Unauthorized.because(
        "%s lists a group that no rule could name: \"%s\"".formatted(source, shown));
  }
}
