package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;

/** The body of message 3. */
public record GrantRequest(String token, VerifyingKey cp) {
  public GrantRequest {
    Wire.checkToken(token);
  }

  public static GrantRequest fromJson(JsonInput json) {
    json.only("token", "cp");
    return new GrantRequest(
        json.required("token").text(Wire::checkToken), VerifyingKey.fromJwk(json.required("cp")));
  }

  public ObjectNode toJson() {
    return Json.object().put("token", token).set("cp", cp.toJwk());
  }

  @Override
  public String toString() {
    return "grant request for the CP " + cp.thumbprint();
  }
}
