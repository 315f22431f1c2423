package dev.countersign.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.PercentCoding;
import java.io.IOException;
import java.net.URI;
import java.util.OptionalLong;

/** The calls of a CP's operator. Documents are JSON, as the CP's OpenAPI describes. */
public final class Operator {
  private final URI cp;
  private final Transport transport;
  private final String secret;

  Operator(URI cp, Transport transport, String secret) {
    this.cp = cp;
    this.transport = transport;
    this.secret = secret;
  }

  public void accounts(Visitor<JsonNode> visitor) throws IOException {
    Pages.visit(query -> send("GET", "/accounts?" + query), "accounts", JsonInput::node, visitor);
  }

  /** Makes an account or changes its quota, which is in bytes. */
  public void putAccount(String account, OptionalLong quota) throws IOException {
    ObjectNode members = Json.object();
    quota.ifPresent(bytes -> members.put("quota_bytes", bytes));
    put(pathOf(account), members);
  }

  /** Lists an account's CP users, with the requests and bytes counted for each. */
  public void users(String account, Visitor<JsonNode> visitor) throws IOException {
    Pages.visit(
        query -> send("GET", pathOf(account) + "/users?" + query),
        "users",
        JsonInput::node,
        visitor);
  }

  /** Makes or changes a CP user, and returns whether it is new. The first makes the account. */
  public boolean putUser(String account, String user, String key, boolean owner)
      throws IOException {
    return put(pathOf(account, user), Json.object().put("key", key).put("owner", owner));
  }

  public void deleteUser(String account, String user) throws IOException {
    send("DELETE", pathOf(account, user)).orThrow().close();
  }

  /** Checks every stored object against its checksum, and shows the report on each batch. */
  public void scrub(Visitor<JsonNode> visitor) throws IOException {
    record Batch(JsonNode report, String next) {}
    String marker = "";
    do {
      String previous = marker;
      Batch batch =
          send("POST", "/scrub?marker=" + PercentCoding.encode(marker))
              .json(json -> new Batch(json.node(), Pages.next(json, previous)));
      visitor.visit(batch.report());
      marker = batch.next();
    } while (!marker.isEmpty());
  }

  private boolean put(String path, JsonNode members) throws IOException {
    try (Response answer = transport.send(request("PUT", path).withJson(members))) {
      return answer.orThrow().status() == 201;
    }
  }

  private Response send(String method, String path) throws IOException {
    return transport.send(request(method, path));
  }

  private Request request(String method, String path) {
    return Request.of(method, cp, "/admin" + path).withHeader("Authorization", "Bearer " + secret);
  }

  private static String pathOf(String account) {
    return "/accounts" + PathSegments.of(account);
  }

  private static String pathOf(String account, String user) {
    return pathOf(account) + "/users" + PathSegments.of(user);
  }
}
