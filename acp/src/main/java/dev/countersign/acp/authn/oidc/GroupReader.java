package dev.countersign.acp.authn.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.settings.ClaimName;
import dev.countersign.acp.settings.ClaimSettings;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.Text;
import dev.countersign.service.problem.Failure;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads all of a user's groups, or refuses: with one left out, a deny rule could miss. */
final class GroupReader {
  static final int MAX_GROUPS = 10_000;

  private static final String SETTING = "GROUPS_CLAIM";
  private static final Pattern SERVICE_ACCOUNT =
      Pattern.compile("system:serviceaccount:([^:]+):[^:]+");
  private static final Pattern JSON_IN_A_STRING = Pattern.compile("(?s)\\[.*]|\\{.*}");

  private final IssuerSettings settings;
  private final ClaimName claim;
  private final IssuerFailures failures;

  GroupReader(IssuerSettings settings, IssuerFailures failures) {
    this.settings = settings;
    this.claim = settings.claims().groups();
    this.failures = failures;
  }

  /** False where the claims are silent about groups, which is not the same as naming none. */
  boolean areListed(Claims claims) {
    return claims.first(claim).isPresent() || !ofServiceAccount(claims.token()).isEmpty();
  }

  List<String> read(Claims claims) {
    if (claims.documents().anyMatch(this::pointsElsewhere)) {
      throw failures.ofToken(
          "does not list all of its user's groups, as happens to a user who has very many",
          SETTING);
    }
    if (!areListed(claims)) {
      checkSilenceMeansNone(claims);
    }
    List<String> groups =
        Stream.concat(
                claims.values(claim).flatMap(this::namesIn),
                ofServiceAccount(claims.token()).stream())
            .distinct()
            .toList();
    if (groups.size() > MAX_GROUPS) {
      throw failures.ofToken("lists more than " + MAX_GROUPS + " groups", SETTING);
    }
    groups.forEach(this::checkName);
    return groups;
  }

  /** Entra's marks speak of "groups" even where the groups would be sent under another name. */
  private boolean pointsElsewhere(JsonNode document) {
    JsonNode distributed = document.path("_claim_names");
    return distributed.has(claim.outermost())
        || distributed.has(ClaimSettings.GROUPS)
        || document.has("groups:src1")
        || (document.has("hasgroups") && document.path("hasgroups").asBoolean(true));
  }

  private void checkSilenceMeansNone(Claims claims) {
    ClaimName dotted = ClaimName.of("/" + claim.toString().replace('.', '/'));
    if (claims.first(dotted).isPresent()) {
      throw failures.ofToken("has its groups in " + dotted + ", and not in " + claim, SETTING);
    }
    if (settings.claims().groupsRequired()) {
      throw failures.ofToken("does not list its user's groups in " + claim, "GROUPS_REQUIRED");
    }
    settings.claims().groupsScope().ifPresent(scope -> checkGranted(claims, scope));
    failures.warnOnce(
        "a user came with no claim %s, and counts as in no group; if you expect groups, check %s and %s"
            .formatted(claim, settings.variable(SETTING), settings.variable("USERINFO")));
  }

  /** The request for scopes passes through the user's hands. */
  private void checkGranted(Claims claims, String scope) {
    if (claims.scopes().filter(granted -> !granted.contains(scope)).isPresent()) {
      throw failures.ofToken(
          "lacks the scope " + scope + ", so its user's groups are unknown", "GROUPS_SCOPE");
    }
  }

  private Stream<String> namesIn(JsonNode value) {
    if (value.isArray()) {
      return value.valueStream().flatMap(this::namesInEntry);
    }
    if (value.isTextual() && JSON_IN_A_STRING.matcher(value.asText()).matches()) {
      throw unreadable();
    }
    return "".equals(value.textValue()) ? Stream.empty() : namesInEntry(value);
  }

  private Stream<String> namesInEntry(JsonNode entry) {
    if (entry.isTextual() || entry.isIntegralNumber()) {
      return Stream.of(entry.asText());
    }
    if (entry.isObject() && entry.valueStream().allMatch(GroupReader::marksMembership)) {
      return entry.propertyStream().map(Map.Entry::getKey);
    }
    throw unreadable();
  }

  /**
   * Zitadel maps each role to its organisations. Other objects' keys, as "roles", are no groups.
   */
  private static boolean marksMembership(JsonNode value) {
    return value.booleanValue()
        || (value.isObject() && value.valueStream().allMatch(JsonNode::isTextual));
  }

  /** Kubernetes puts no groups in a service account's token, but its API server adds these. */
  private static List<String> ofServiceAccount(JsonNode token) {
    Matcher account = SERVICE_ACCOUNT.matcher(token.path("sub").asText());
    if (!token.has("kubernetes.io") || !account.matches()) {
      return List.of();
    }
    return List.of(
        "system:serviceaccounts",
        "system:serviceaccounts:" + account.group(1),
        "system:authenticated");
  }

  private void checkName(String group) {
    if (Names.within(settings.source(), group).isEmpty()) {
      String shown = Text.abridged(group).replaceAll("\\p{C}", "?");
      throw failures.ofToken("lists a group that no rule could name: \"" + shown + "\"", SETTING);
    }
  }

  private Failure unreadable() {
    return failures.ofToken("has groups in a form that the ACP cannot read, in " + claim, SETTING);
  }
}
