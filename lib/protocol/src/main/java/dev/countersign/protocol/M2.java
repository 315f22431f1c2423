package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;

/** What an ACP countersigns. The lifetime is in seconds. */
public record M2(String token, int level, int lifetime, String policy, VerifyingKey cp) {
  public M2 {
    Wire.checkToken(token);
    Urls.checkPolicy(policy);
    if (level < 0 || level > Wire.MAX_LEVEL) {
      throw new InvalidInputException("a level is from 0 to " + Wire.MAX_LEVEL);
    }
    if (lifetime < 1) {
      throw new InvalidInputException("a lifetime is at least 1 second");
    }
  }

  /**
   * The signed bytes. They are RFC 8785's canonical form, because the members are in order, the
   * numbers are small integers, and no string holds a character that needs an escape.
   */
  public byte[] canonical() {
    return Json.bytes(toJson());
  }

  public Grant signWith(SigningKey acp) {
    TextNode keyId = TextNode.valueOf(acp.verifyingKey().thumbprint());
    return new Grant(this, Jws.detach(Jws.sign(acp, "kid", keyId, Grant.TYPE, canonical())));
  }

  ObjectNode toJson() {
    ObjectNode json = Json.object();
    json.set("cp", cp.toJwk());
    return json.put("level", level)
        .put("lifetime", lifetime)
        .put("policy", policy)
        .put("token", token);
  }

  @Override
  public String toString() {
    return "level %d for %d s under %s".formatted(level, lifetime, policy);
  }
}
