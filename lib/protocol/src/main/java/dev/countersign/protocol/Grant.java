package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.VerificationException.Failure;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** Message 4: M2 and the ACP's detached signature over it. Not yet verified. */
public record Grant(M2 m2, String signature) {
  static final String TYPE = "countersign-grant";

  private static final int MAX_SIGNATURE_LENGTH = 2048;

  public static Grant fromJson(JsonInput json) {
    json.only("token", "level", "lifetime", "policy", "cp", "signature");
    M2 m2 =
        new M2(
            json.required("token").text(Wire::checkToken),
            json.required("level").integer(0, Wire.MAX_LEVEL),
            json.required("lifetime").integer(1, Wire.MAX_LIFETIME),
            json.required("policy").text(Urls::checkPolicy),
            VerifyingKey.fromJwk(json.required("cp")));
    return new Grant(m2, json.required("signature").text(MAX_SIGNATURE_LENGTH));
  }

  public ObjectNode toJson() {
    return m2.toJson().put("signature", signature);
  }

  /** The three headers that message 5 adds beside {@code X-Auth-Token}. */
  public Map<String, String> toHeaders() {
    Map<String, String> headers = new LinkedHashMap<>();
    headers.put(Wire.LEVEL_HEADER, Integer.toString(m2.level()));
    headers.put(Wire.LIFETIME_HEADER, Integer.toString(m2.lifetime()));
    headers.put(Wire.SIGNATURE_HEADER, signature);
    return headers;
  }

  /** Checks that one of the trusted keys signed exactly this M2. */
  public VerifiedGrant verify(Collection<VerifyingKey> trusted) throws VerificationException {
    Jws jws = Jws.parse(signature);
    if (jws.payload().length > 0) {
      throw new VerificationException(Failure.MALFORMED, "a grant's payload must be detached");
    }
    String keyId = jws.keyMember("kid", TYPE, kid -> kid.text(64));
    VerifyingKey signer =
        trusted.stream()
            .filter(key -> key.thumbprint().equals(keyId))
            .findFirst()
            .orElseThrow(
                () ->
                    new VerificationException(
                        Failure.UNKNOWN_KEY,
                        "the grant names a key that is not trusted for its policy"));
    jws.verify(signer, m2.canonical());
    return new VerifiedGrant(m2, signer);
  }

  @Override
  public String toString() {
    return "grant of " + m2;
  }
}
