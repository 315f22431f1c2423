package dev.countersign.acp.settings;

import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.SettingException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Which of an issuer's claims say what about a user.
 *
 * @param id the first of these that a token has is the id
 * @param groupsScope the scope without which the issuer leaves out the groups
 * @param required the value that every token must have in each of these claims
 */
public record ClaimSettings(
    ClaimName name,
    List<ClaimName> id,
    List<ClaimName> formerId,
    ClaimName groups,
    boolean groupsRequired,
    Optional<String> groupsScope,
    Map<String, ClaimName> attributes,
    Map<ClaimName, String> required) {
  public static final String GROUPS = "groups";

  private static final List<ClaimName> SUB = List.of(ClaimName.of("sub"));

  /** {@code scopes} are those that the ACP's own client asks for. */
  public static ClaimSettings read(Environment env, String prefix, List<String> scopes) {
    List<ClaimName> id = idClaims(env, prefix + "_ID_CLAIM");
    Optional<String> name = env.optional(prefix + "_NAME_CLAIM");
    // A sub that cannot serve as the id would give one person several names.
    if (name.isEmpty() && !isSub(id)) {
      throw new SettingException(
          prefix + "_NAME_CLAIM",
          "is not set, although ID_CLAIM is; set it to the claim whose values your rules list");
    }
    Map<String, ClaimName> attributes = new LinkedHashMap<>();
    env.pairs(prefix + "_ATTRIBUTES")
        .forEach((ours, theirs) -> attributes.put(ours, ClaimName.of(theirs)));
    return new ClaimSettings(
        ClaimName.of(name.orElse("sub")),
        id,
        idClaims(env, prefix + "_FORMER_ID_CLAIM"),
        ClaimName.of(env.optional(prefix + "_GROUPS_CLAIM").orElse(GROUPS)),
        env.flag(prefix + "_GROUPS_REQUIRED"),
        env.optional(prefix + "_GROUPS_SCOPE")
            .or(() -> Optional.of(GROUPS).filter(scopes::contains))
            .filter(scope -> !scope.equals("none")),
        attributes,
        requiredClaims(env, prefix + "_REQUIRED_CLAIMS"));
  }

  public static boolean isSub(List<ClaimName> id) {
    return id.equals(SUB);
  }

  private static List<ClaimName> idClaims(Environment env, String setting) {
    List<ClaimName> given = env.list(setting).stream().map(ClaimName::of).toList();
    return given.isEmpty() ? SUB : given;
  }

  private static Map<ClaimName, String> requiredClaims(Environment env, String setting) {
    Map<ClaimName, String> required = new LinkedHashMap<>();
    for (String entry : env.list(setting)) {
      String[] pair = entry.split("\\s*=\\s*", 2);
      if (pair.length != 2
          || pair[0].isEmpty()
          || pair[1].isEmpty()
          || required.put(ClaimName.of(pair[0]), pair[1]) != null) {
        throw new SettingException(setting, "must be claim=value, with commas, each claim once");
      }
    }
    return required;
  }
}
