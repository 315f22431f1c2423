package dev.countersign.acp.authn.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.acp.settings.ClaimSettings;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.acp.settings.IssuerSettings.UserInfoUse;
import dev.countersign.protocol.Secrets;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.time.MonotonicNanos;
import io.smallrye.mutiny.Uni;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.Set;

/** Adds to a token's claims those that its issuer gives only at the UserInfo endpoint. */
final class UserInfo {
  static final String ENDPOINT = "userinfo_endpoint";
  static final String SETTING = "USERINFO";

  /** How UserInfo says that a token is not for it (RFC 6750 section 3.1). */
  private static final Set<Integer> NOT_ACCEPTED = Set.of(400, 401, 403);

  private static final int MAX_KEPT_BYTES = 16 * 1024;

  /** By the token's hash, since a program sends one token many times. Empty if it was refused. */
  private final Cache<String, Optional<JsonNode>> answers;

  private final IssuerSettings settings;
  private final IssuerHttp http;
  private final Discovery discovery;
  private final UserReader users;

  UserInfo(IssuerHttp http, Discovery discovery, UserReader users, InstantSource clock) {
    this.answers =
        Caffeine.newBuilder()
            .maximumSize(1000)
            .expireAfterWrite(Duration.ofMinutes(5))
            .ticker(new MonotonicNanos(clock)::getAsLong)
            .build();
    this.settings = http.settings();
    this.http = http;
    this.discovery = discovery;
    this.users = users;
  }

  /**
   * @param isAccessToken false for a bearer token, which may as well be an ID token
   */
  Uni<Claims> complete(Claims claims, String token, boolean isAccessToken) {
    boolean isWanted =
        switch (settings.userInfo()) {
          case ALWAYS -> true;
          case NEVER -> false;
          case AUTO -> settings.usesDiscovery() && !users.findsEverything(claims);
        };
    return isWanted
        ? discovery.get().chain(document -> complete(claims, token, isAccessToken, document))
        : Uni.createFrom().item(claims);
  }

  private Uni<Claims> complete(
      Claims claims, String token, boolean isAccessToken, Discovery.Document document) {
    boolean isAlways = settings.userInfo() == UserInfoUse.ALWAYS;
    if (!isAlways && !document.has(ENDPOINT)) {
      return Uni.createFrom().item(claims);
    }
    boolean isNeeded =
        isAlways
            || (!users.findsGroups(claims) && (isAccessToken || holdsBackGroups(document, claims)));
    return answerFor(token, document.url(ENDPOINT, SETTING))
        .map(
            answer -> {
              if (answer.isEmpty() && isNeeded) {
                throw http.failures()
                    .ofToken(
                        "is not accepted by its issuer's UserInfo, so its user's groups are unknown;"
                            + " only an access token with the scope openid will do",
                        SETTING);
              }
              return answer.map(info -> joined(claims, info)).orElse(claims);
            });
  }

  /**
   * An issuer with a scope for groups may keep them out of ID tokens, as Okta and Authelia do.
   * Keycloak, known by its typ claim, has them there unless it is told otherwise.
   */
  private boolean holdsBackGroups(Discovery.Document document, Claims claims) {
    boolean hasScope =
        settings.claims().groupsScope().isPresent()
            || document.lists("scopes_supported", ClaimSettings.GROUPS);
    return hasScope && !Set.of("ID", "Bearer").contains(claims.token().path("typ").asText());
  }

  private Claims joined(Claims claims, JsonNode answer) {
    if (!users.isSubjectOf(claims.token(), answer.path("sub").asText(""))) {
      throw http.failures().ofToken("is for another user than UserInfo describes", "ID_CLAIM");
    }
    Claims all = claims.with(answer);
    if (settings.userInfo() == UserInfoUse.AUTO
        && !users.findsGroups(claims)
        && users.findsGroups(all)) {
      http.failures()
          .warnOnce(
              "UserInfo gave groups that the token lacked; set %s=always, or an ID token may hide them"
                  .formatted(settings.variable(SETTING)));
    }
    return all;
  }

  private Uni<Optional<JsonNode>> answerFor(String token, URI url) {
    if (!IssuerHttp.isToken(token)) {
      return Uni.createFrom().item(Optional.empty());
    }
    String key = Secrets.sha256(token);
    return Optional.ofNullable(answers.getIfPresent(key))
        .map(kept -> Uni.createFrom().item(kept))
        .orElseGet(
            () ->
                http.send(IssuerHttp.get(url, IssuerHttp.JSON, Optional.of(token)))
                    .map(reply -> keep(key, reply, url)));
  }

  private Optional<JsonNode> keep(String key, Reply reply, URI url) {
    Optional<JsonNode> answer =
        NOT_ACCEPTED.contains(reply.status())
            ? Optional.empty()
            : Optional.of(http.jsonOf(reply, url, SETTING));
    if (reply.body().length() <= MAX_KEPT_BYTES) {
      answers.put(key, answer);
    }
    return answer;
  }
}
