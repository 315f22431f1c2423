package dev.countersign.it.support;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.countersign.protocol.Json;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jose4j.jwk.EcJwkGenerator;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.keys.EllipticCurves;

/** An issuer of workloads' tokens, whose claims and keys a test can choose. */
public final class FakeIssuer implements AutoCloseable {
  private final Stub server = new Stub();
  private PublicJsonWebKey key;

  public FakeIssuer() {
    rotate();
  }

  public Map<String, String> settings(String label) {
    String prefix = "COUNTERSIGN_OIDC_" + label;
    return Map.of(
        prefix + "_ISSUER",
        server.url(),
        prefix + "_AUDIENCE",
        "acp",
        prefix + "_ATTRIBUTES",
        "namespace=/kubernetes.io/namespace");
  }

  public void rotate() {
    key = Testbed.unchecked(() -> EcJwkGenerator.generateJwk(EllipticCurves.P256));
    key.setKeyId(Testbed.unique("key"));
    String keys = new JsonWebKeySet(key).toJson();
    String discovery =
        Json.object()
            .put("issuer", server.url())
            .put("jwks_uri", server.url() + "/keys")
            .toString();
    server.answer(
        request -> Stub.Answer.of(200, request.target().equals("/keys") ? keys : discovery));
  }

  /** A token that is good for ten minutes, but for what these claims change. */
  public String token(Map<String, Object> changes) {
    long now = Instant.now().getEpochSecond();
    Map<String, Object> claims =
        new HashMap<>(
            Map.of(
                "iss",
                server.url(),
                "aud",
                List.of("acp"),
                "iat",
                now,
                "exp",
                now + 600,
                "sub",
                "system:serviceaccount:books:backup",
                "kubernetes.io",
                Map.of("namespace", "books")));
    claims.putAll(changes);
    JsonWebSignature jws = new JsonWebSignature();
    jws.setPayload(new ObjectMapper().valueToTree(claims).toString());
    jws.setAlgorithmHeaderValue("ES256");
    jws.setKeyIdHeaderValue(key.getKeyId());
    jws.setKey(key.getPrivateKey());
    return Testbed.unchecked(jws::getCompactSerialization);
  }

  @Override
  public void close() {
    server.close();
  }
}
