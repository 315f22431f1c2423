package dev.countersign.acp.authn.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Urls;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Requests to one issuer, and the files that its settings name. */
final class IssuerHttp {
  static final String JSON = "application/json";

  private static final String TOKEN_FILE = "BEARER_TOKEN_FILE";
  private static final int MAX_FILE_BYTES = 1 << 20;

  private final Workers files = new Workers("issuer file", 1, 16);
  private final IssuerSettings settings;
  private final Outbound outbound;
  private final IssuerFailures failures;

  IssuerHttp(IssuerSettings settings, Vertx vertx, InstantSource clock) {
    this.settings = settings;
    this.outbound = new Outbound(vertx, settings.link(), "the identity provider");
    this.failures = new IssuerFailures(settings, clock);
  }

  IssuerSettings settings() {
    return settings;
  }

  IssuerFailures failures() {
    return failures;
  }

  /** Whether the text can stand after "Bearer" in a header. */
  static boolean isToken(String text) {
    return text.matches("[!-~]+");
  }

  Uni<Reply> send(Call call) {
    return outbound.send(call.with("User-Agent", "countersign"));
  }

  /** Gets a document that the issuer publishes. {@code setting} is the one that led to the URL. */
  Uni<JsonNode> document(URI url, String accept, String setting) {
    return ownToken(url)
        .map(token -> get(url, accept, token))
        .chain(this::send)
        .map(
            reply -> {
              if (reply.status() == 401 || reply.status() == 403) {
                throw wantsToken(url, reply);
              }
              return jsonOf(reply, url, setting);
            });
  }

  static Call get(URI url, String accept, Optional<String> token) {
    Call call = Call.of("GET", url).with("Accept", accept);
    return token.map(text -> call.with("Authorization", "Bearer " + text)).orElse(call);
  }

  /** The object in a 200. Any other reply fails with 502 or 503. */
  JsonNode jsonOf(Reply reply, URI url, String setting) {
    String answered = url + " answered " + reply.status();
    if (Set.of(429, 503).contains(reply.status())) {
      Failure busy = new Unavailable("the identity provider is busy or failing; try again");
      throw failures.explained(busy, answered, setting);
    }
    if (reply.status() != 200) {
      throw failures.ofAnswer(answered, setting);
    }
    return objectIn(reply)
        .orElseThrow(() -> failures.ofAnswer(answered + " with no JSON object", setting));
  }

  static Optional<JsonNode> objectIn(Reply reply) {
    try {
      return Optional.of(Json.parse(reply.body().getBytes())).filter(JsonNode::isObject);
    } catch (InvalidInputException e) {
      return Optional.empty();
    }
  }

  Uni<String> read(Path file, String setting) {
    return files.call(
        () -> {
          try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
            if (bytes.length > MAX_FILE_BYTES) {
              throw failures.ofAnswer(file + " is larger than 1 MiB", setting);
            }
            return new String(bytes, StandardCharsets.UTF_8);
          } catch (IOException e) {
            throw failures.ofAnswer(file + " cannot be read", setting);
          }
        });
  }

  /** Read each time, since Kubernetes replaces the file before its token runs out. */
  private Uni<Optional<String>> ownToken(URI url) {
    return settings
        .bearerTokenFile()
        .filter(any -> isOperatorsOrigin(url))
        .map(file -> read(file, TOKEN_FILE).map(text -> Optional.of(tokenIn(text, file))))
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()));
  }

  private String tokenIn(String text, Path file) {
    if (!isToken(text.strip())) {
      throw failures.ofAnswer(file + " does not hold one token", TOKEN_FILE);
    }
    return text.strip();
  }

  /** The token may be good for much else, so a discovery document cannot send it elsewhere. */
  private boolean isOperatorsOrigin(URI url) {
    return Stream.concat(Stream.of(URI.create(settings.issuer())), settings.keysUrl().stream())
        .map(Urls::origin)
        .anyMatch(Urls.origin(url)::equals);
  }

  private Failure wantsToken(URI url, Reply reply) {
    String answered = url + " answered " + reply.status();
    if (settings.bearerTokenFile().isPresent() && !isOperatorsOrigin(url)) {
      return failures.ofAnswer(
          answered + ", and the token goes only to an origin that the settings name", "JWKS_URL");
    }
    return failures.ofAnswer(
        answered
            + "; Kubernetes wants a service account's token, or the role"
            + " system:service-account-issuer-discovery bound to system:unauthenticated",
        TOKEN_FILE);
  }
}
