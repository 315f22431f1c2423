package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jose4j.jwk.EcJwkGenerator;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.keys.EllipticCurves;

/** An OpenID Connect issuer, whose claims, keys and answers a test can choose. */
public final class FakeIssuer implements AutoCloseable {
  public static final String CLIENT_SECRET = "a secret: 100%";

  /** As a claim's value, leaves the claim out. */
  public static final Object ABSENT = new Object();

  private static final ObjectMapper MAPPER = new ObjectMapper();

  private final Stub server = new Stub();
  private final Map<String, Object> discovery = new ConcurrentHashMap<>();
  private final Map<String, Stub.Answer> userInfoByToken = new ConcurrentHashMap<>();
  private final Map<String, Map<String, ?>> tokensByCode = new ConcurrentHashMap<>();
  private volatile PublicJsonWebKey key;
  private volatile String clientId = "acp";
  private volatile boolean secretInBody;

  public FakeIssuer() {
    rotate();
    discovers("issuer", url()).discovers("jwks_uri", url() + "/keys");
    server.answer(this::answer);
  }

  public String url() {
    return server.url();
  }

  /** For an issuer of workloads' tokens. */
  public Map<String, String> settings(String label) {
    String prefix = "COUNTERSIGN_OIDC_" + label;
    return Map.of(
        prefix + "_ISSUER",
        url(),
        prefix + "_AUDIENCE",
        "acp",
        prefix + "_ATTRIBUTES",
        "namespace=/kubernetes.io/namespace");
  }

  /** Sets a member of the discovery document. */
  public FakeIssuer discovers(String member, Object value) {
    discovery.put(member, value);
    return this;
  }

  /** Offers the code flow and UserInfo to this client. */
  public FakeIssuer withClient(String id) {
    clientId = id;
    return discovers("authorization_endpoint", url() + "/authorize")
        .discovers("token_endpoint", url() + "/token")
        .discovers("userinfo_endpoint", url() + "/userinfo");
  }

  public FakeIssuer wantingSecretInBody() {
    secretInBody = true;
    return this;
  }

  public void rotate() {
    PublicJsonWebKey next =
        Testbed.unchecked(() -> EcJwkGenerator.generateJwk(EllipticCurves.P256));
    next.setKeyId(Testbed.unique("key"));
    key = next;
  }

  /** A workload's token that is good for ten minutes, but for what these claims change. */
  public String token(Map<String, ?> changes) {
    Map<String, Object> claims = new HashMap<>();
    claims.put("sub", "system:serviceaccount:books:backup");
    claims.put("kubernetes.io", Map.of("namespace", "books"));
    claims.putAll(changes);
    return sign(claims);
  }

  /** A token with these claims, and with an issuer, an audience and times unless they have them. */
  public String sign(Map<String, ?> given) {
    long now = Instant.now().getEpochSecond();
    Map<String, Object> claims =
        new HashMap<>(Map.of("iss", url(), "aud", List.of(clientId), "iat", now, "exp", now + 600));
    claims.putAll(given);
    claims.values().removeIf(ABSENT::equals);
    JsonWebSignature jws = new JsonWebSignature();
    jws.setPayload(json(claims));
    jws.setAlgorithmHeaderValue("ES256");
    jws.setKeyIdHeaderValue(key.getKeyId());
    jws.setKey(key.getPrivateKey());
    return Testbed.unchecked(jws::getCompactSerialization);
  }

  /** Makes UserInfo accept the token, which it returns. UserInfo refuses all others. */
  public String withUserInfo(String token, Map<String, ?> claims) {
    return withUserInfo(token, Stub.Answer.of(200, json(claims)));
  }

  public String withUserInfo(String token, Stub.Answer answer) {
    userInfoByToken.put(token, answer);
    return token;
  }

  /**
   * A person's visit, from the URL that the ACP sends the browser to, to the URL that it comes back
   * to. The code is good for an ID token with these claims, and an access token with these scopes.
   */
  public Function<String, String> signingIn(
      Map<String, ?> claims, String accessToken, String scopes) {
    return url -> {
      Map<String, String> request = fields(url.substring(url.indexOf('?') + 1));
      Map<String, Object> idClaims = new HashMap<>(Map.of("nonce", request.get("nonce")));
      idClaims.putAll(claims);
      String code = Testbed.unique("code");
      tokensByCode.put(
          code, Map.of("id_token", sign(idClaims), "access_token", accessToken, "scope", scopes));
      return request.get("redirect_uri") + "?code=" + code + "&state=" + request.get("state");
    };
  }

  public List<Stub.Seen> requestsTo(String target) {
    return server.seen().stream().filter(request -> request.target().equals(target)).toList();
  }

  @Override
  public void close() {
    server.close();
  }

  private Stub.Answer answer(Stub.Seen request) {
    String authorization =
        Objects.requireNonNullElse(request.headers().getFirst("Authorization"), "");
    return switch (request.target()) {
      case "/.well-known/openid-configuration" -> Stub.Answer.of(200, json(discovery));
      case "/keys" -> Stub.Answer.of(200, new JsonWebKeySet(key).toJson());
      case "/userinfo" ->
          userInfoByToken.getOrDefault(
              authorization.replaceFirst("^Bearer ", ""), error(401, "invalid_token"));
      case "/token" -> redeem(authorization, fields(request.body()));
      default -> Stub.Answer.of(404, "");
    };
  }

  /** As strict as Okta is: a client that names itself in two places is refused. */
  private Stub.Answer redeem(String authorization, Map<String, String> form) {
    if (!authorization.isEmpty() && form.containsKey("client_id")) {
      return error(400, "invalid_request");
    }
    List<String> shown =
        secretInBody
            ? List.of(form.getOrDefault("client_id", ""), form.getOrDefault("client_secret", ""))
            : basicCredentials(authorization);
    if (!shown.equals(List.of(clientId, CLIENT_SECRET))) {
      return error(401, "invalid_client");
    }
    Map<String, ?> tokens = tokensByCode.remove(form.get("code"));
    return tokens == null ? error(400, "invalid_grant") : Stub.Answer.of(200, json(tokens));
  }

  private static List<String> basicCredentials(String authorization) {
    byte[] pair = Base64.getDecoder().decode(authorization.replaceFirst("^Basic ", ""));
    return Stream.of(new String(pair, UTF_8).split(":", -1))
        .map(part -> URLDecoder.decode(part, UTF_8))
        .toList();
  }

  private static Map<String, String> fields(String form) {
    return Stream.of(form.split("&", -1))
        .map(field -> field.split("=", 2))
        .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
  }

  private static Stub.Answer error(int status, String code) {
    return Stub.Answer.of(status, json(Map.of("error", code)));
  }

  private static String json(Object value) {
    return MAPPER.valueToTree(value).toString();
  }
}
