package dev.countersign.acp.authn.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.authn.external.ExternalUser;
import dev.countersign.acp.settings.ClaimName;
import dev.countersign.acp.settings.ClaimSettings;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Text;
import dev.countersign.service.problem.Failure;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a user out of an issuer's claims, or refuses with 401. */
final class UserReader {
  private static final ClaimName EMAIL = ClaimName.of("email");

  private final String source;
  private final ClaimSettings settings;
  private final IssuerFailures failures;
  private final GroupReader groups;

  UserReader(IssuerSettings issuer, IssuerFailures failures) {
    this.source = issuer.source();
    this.settings = issuer.claims();
    this.failures = failures;
    this.groups = new GroupReader(issuer, failures);
  }

  boolean findsGroups(Claims claims) {
    return groups.areListed(claims);
  }

  /** Whether the claims hold all that {@link #read} looks for. */
  boolean findsEverything(Claims claims) {
    return findsGroups(claims)
        && nameIn(claims).isPresent()
        && settings.attributes().values().stream().allMatch(it -> claims.first(it).isPresent());
  }

  /** UserInfo's sub is the ID token's. In Okta's access tokens, that stands in another claim. */
  boolean isSubjectOf(JsonNode token, String sub) {
    return Stream.concat(Stream.of(token.path("sub").asText()), idIn(token, settings.id()).stream())
        .anyMatch(known -> !sub.isEmpty() && known.equals(sub));
  }

  ExternalUser read(Claims claims) {
    settings.required().forEach((claim, value) -> require(claims.token(), claim, value));
    String id = idIn(claims.token(), settings.id()).orElseThrow(this::noId);
    String name = nameIn(claims).orElseThrow(() -> noName(claims));
    Optional<String> formerId =
        idIn(claims.token(), settings.formerId()).map(old -> stored(settings.formerId(), old));
    return ExternalUser.of(source, name, id, groups.read(claims), attributesIn(claims))
        .orElseThrow(() -> noName(claims))
        .withIds(stored(settings.id(), id), formerId);
  }

  private void require(JsonNode token, ClaimName claim, String value) {
    boolean holds =
        claim.in(token).stream()
            .flatMap(found -> found.isArray() ? found.valueStream() : Stream.of(found))
            .anyMatch(found -> found.asText().equals(value));
    if (!holds) {
      throw failures.ofToken("lacks the " + claim + " that this ACP requires", "REQUIRED_CLAIMS");
    }
  }

  private static Optional<String> idIn(JsonNode token, List<ClaimName> claims) {
    return claims.stream()
        .filter(claim -> claim.in(token).isPresent())
        .findFirst()
        .filter(claim -> !claim.equals(EMAIL) || verifiesEmail(token))
        .flatMap(claim -> claim.in(token))
        .filter(value -> value.isTextual() || value.isIntegralNumber())
        .map(JsonNode::asText)
        .filter(id -> !id.isEmpty() && Text.isStorable(id));
  }

  /** Ids from different claims are kept apart, so that one's sub cannot pass as another's oid. */
  private String stored(List<ClaimName> claims, String id) {
    String origin = claims.stream().map(ClaimName::toString).collect(Collectors.joining(","));
    return ExternalUser.storedId(ClaimSettings.isSub(claims) ? source : source + ":" + origin, id);
  }

  private Optional<String> nameIn(Claims claims) {
    return claims
        .documents()
        .filter(document -> !settings.name().equals(EMAIL) || verifiesEmail(document))
        .flatMap(document -> settings.name().in(document).stream())
        .findFirst()
        .map(JsonNode::textValue);
  }

  /** Entra sends no email_verified, but on request says whether the domain's owner is verified. */
  private static boolean verifiesEmail(JsonNode document) {
    return document
        .path(document.has("email_verified") ? "email_verified" : "xms_edov")
        .asBoolean();
  }

  private ObjectNode attributesIn(Claims claims) {
    ObjectNode attributes = Json.object();
    settings
        .attributes()
        .forEach(
            (ours, theirs) -> claims.first(theirs).ifPresent(value -> attributes.set(ours, value)));
    return attributes;
  }

  private Failure noId() {
    return failures.ofToken("has no usable id in " + settings.id(), "ID_CLAIM");
  }

  private Failure noName(Claims claims) {
    boolean isUnverified = settings.name().equals(EMAIL) && nameIn(claims).isEmpty();
    return failures.ofToken(
        isUnverified
            ? "has no verified email address, by email_verified or xms_edov"
            : "has no usable name in " + settings.name(),
        "NAME_CLAIM");
  }
}
