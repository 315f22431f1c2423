package dev.countersign.it.support;

import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.GrantRequest;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.VerifyingKey;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.net.URI;
import java.util.List;
import java.util.Map;

/** A user at an ACP, who signs in when a session is first needed. */
public final class AcpUser {
  private final Acp acp;
  private final String name;
  private final String password;
  private String session;

  public AcpUser(Acp acp, String name, String password) {
    this.acp = acp;
    this.name = name;
    this.password = password;
  }

  public String name() {
    return name;
  }

  public String password() {
    return password;
  }

  public synchronized String session() {
    if (session == null) {
      session = created(withPassword().post("/sessions"), "token");
    }
    return session;
  }

  /** A request with the user's session. */
  public RequestSpecification http() {
    return acp.withSession(session());
  }

  public RequestSpecification withPassword() {
    return acp.withPassword(name, password);
  }

  /** A policy's rule that gives this user the level. */
  public Map<String, Object> atLevel(int level) {
    return Map.of("users", List.of(name), "level", level);
  }

  public Map<String, Object> atLevel(int level, int lifetimeSeconds) {
    return Map.of("users", List.of(name), "level", level, "lifetime", lifetimeSeconds);
  }

  /** Stores a policy with these rules, whose grants last 300 s. */
  public Policy newPolicy(Map<?, ?>... rules) {
    Response answer = Http.json(http(), Policy.document(rules)).post("/policies");
    return new Policy(acp, this, created(answer, "uri"));
  }

  /** Message 3, and whatever the ACP answers. */
  public Response askForGrant(Challenge challenge, VerifyingKey cp) {
    return Http.json(http(), new GrantRequest(challenge.token(), cp).toJson())
        .post(URI.create(challenge.policy()).getRawPath() + "/grants");
  }

  /** Messages 3 and 4. */
  public Grant grant(Challenge challenge, VerifyingKey cp) {
    Response answer = askForGrant(challenge, cp);
    answer.then().statusCode(200);
    return Grant.fromJson(JsonInput.parse(answer.asString()));
  }

  /** A member of a 201's body. REST Assured's {@code path} would compile a script for each call. */
  private static String created(Response answer, String member) {
    answer.then().statusCode(201);
    return Json.parse(answer.asByteArray()).required(member).asText();
  }
}
