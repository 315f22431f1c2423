package dev.countersign.acp.grant;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.acp.policy.PolicyUris;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Urls;
import dev.countersign.protocol.VerificationException;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.web.Round;
import java.net.URI;

/**
 * Message 3 as a browser brings it. The origin has been found in the CP's signed descriptor.
 *
 * @param state the CP's own name for the round
 * @param depth how many ACPs have passed the browser on before this one
 */
record BrowserGrantRequest(
    String policyId, GrantRequest request, String origin, String state, int depth) {
  static final int MAX_DEPTH = 4;

  static BrowserGrantRequest fromForm(String policyId, Query form) {
    String origin = Urls.parseOrigin(form.get("origin"));
    if (!PolicyUris.isId(policyId) || !form.get("depth").matches("[0-" + MAX_DEPTH + "]?")) {
      throw new InvalidInputException(
          "the site that sent you here named no policy of ours, or is too many partners away");
    }
    try {
      VerifyingKey cp = Descriptor.verify(form.get("descriptor"), URI.create(origin)).key();
      return new BrowserGrantRequest(
          policyId,
          new GrantRequest(form.get("token"), cp),
          origin,
          Round.checkId(form.get("state")),
          Integer.parseInt("0" + form.get("depth")));
    } catch (VerificationException e) {
      throw new Forbidden(
          "the site that sent you here could not prove its address: " + e.getMessage());
    }
  }

  static BrowserGrantRequest fromJson(JsonNode json) {
    return new BrowserGrantRequest(
        json.path("policy").asText(),
        GrantRequest.fromJson(JsonInput.of(json.path("request"))),
        json.path("origin").asText(),
        json.path("state").asText(),
        json.path("depth").asInt());
  }

  String cp() {
    return request.cp().thumbprint();
  }

  ObjectNode toJson() {
    return Json.object()
        .put("policy", policyId)
        .put("origin", origin)
        .put("state", state)
        .put("depth", depth)
        .set("request", request.toJson());
  }
}
