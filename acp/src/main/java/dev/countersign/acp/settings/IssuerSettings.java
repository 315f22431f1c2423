package dev.countersign.acp.settings;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Urls;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.SettingException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One OpenID Connect issuer: the variables COUNTERSIGN_OIDC_LABEL_..., which docs/identity.md
 * describes.
 */
public record IssuerSettings(
    String source,
    String issuer,
    List<String> audiences,
    Optional<URI> keysUrl,
    Optional<Path> keysFile,
    Outbound.Settings link,
    String nameClaim,
    String groupsClaim,
    Map<String, String> attributes,
    Duration maxAge,
    Optional<Client> client) {
  /** How the ACP is registered there, for signing in with a browser. */
  public record Client(String id, Optional<String> secret, String scopes, String title) {
    @Override
    public String toString() {
      return "the client " + id;
    }
  }

  static IssuerSettings read(Environment env, String label) {
    String prefix = "COUNTERSIGN_OIDC_" + label;
    String issuer = env.required(prefix + "_ISSUER", "the tokens' iss");
    Environment.parse(prefix + "_ISSUER", issuer, IssuerSettings::secureUrl);
    Optional<Client> client =
        env.optional(prefix + "_CLIENT_ID")
            .map(
                id ->
                    new Client(
                        id,
                        env.optionalSecret(prefix + "_CLIENT_SECRET"),
                        env.optional(prefix + "_SCOPES").orElse("openid profile email"),
                        env.optional(prefix + "_TITLE").orElse(label.toLowerCase(Locale.ROOT))));
    List<String> audiences =
        Stream.concat(env.list(prefix + "_AUDIENCE").stream(), client.map(Client::id).stream())
            .toList();
    if (audiences.isEmpty()) {
      throw new SettingException(
          prefix + "_AUDIENCE",
          "is not set; set it to the aud of the tokens that are meant for this ACP");
    }
    return new IssuerSettings(
        label.toLowerCase(Locale.ROOT),
        issuer,
        audiences,
        env.optional(prefix + "_JWKS_URL")
            .map(url -> Environment.parse(prefix + "_JWKS_URL", url, IssuerSettings::secureUrl)),
        env.optional(prefix + "_JWKS_FILE")
            .map(file -> env.readableFile(prefix + "_JWKS_FILE", "a JWK set")),
        Outbound.Settings.read(env, prefix, 5),
        env.optional(prefix + "_NAME_CLAIM").orElse("sub"),
        env.optional(prefix + "_GROUPS_CLAIM").orElse("groups"),
        env.pairs(prefix + "_ATTRIBUTES"),
        env.seconds(prefix + "_MAX_AGE_SECONDS", 3600, 1, 86_400),
        client);
  }

  /** Whoever could change the keys on their way could sign in as anyone. */
  public static URI secureUrl(String text) {
    URI url = Urls.parse(text.replaceFirst("\\?.*", ""));
    if (!url.getScheme().equals("https") && !url.getHost().matches("localhost|127\\.0\\.0\\.1")) {
      throw new InvalidInputException("the URL must start with https://");
    }
    return URI.create(text);
  }
}
