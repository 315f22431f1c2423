package dev.countersign.it.support;

import static dev.countersign.it.support.Testbed.unchecked;

import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Grant;
import dev.countersign.stack.service.Service;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** A Cloud Provider under test. */
public final class Cp extends Server<Cp> {
  private static Cp shared;

  /** Keeps the shared CP's port until it starts, so that the shared ACP calls no stranger there. */
  private static Socket placeholder;

  private Cp(boolean shared) {
    super(Service.CP, shared);
  }

  public static synchronized Cp shared() {
    sharedUrl();
    if (!placeholder.isClosed()) {
      unchecked(
          () -> {
            placeholder.close();
            return shared.start();
          });
    }
    return shared;
  }

  /** Where the shared CP listens once a test has asked for it. This does not start it. */
  public static synchronized String sharedUrl() {
    if (shared == null) {
      shared = new Cp(true).with("COUNTERSIGN_S3_DOMAINS", "s3.test,{account}.tenants.test");
      placeholder = unchecked(() -> boundTo(shared.port()));
    }
    return shared.url();
  }

  private static Socket boundTo(int port) throws IOException {
    Socket socket = new Socket();
    socket.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    return socket;
  }

  /** A further CP, not yet started. Close it after use. */
  public static Cp create() {
    return new Cp(false);
  }

  @Override
  Cp self() {
    return this;
  }

  public Path dataDir() {
    return folder.data();
  }

  public String operatorSecret() {
    return setting("COUNTERSIGN_OPERATOR_SECRET");
  }

  public RequestSpecification asOperator() {
    return http().header("Authorization", "Bearer " + operatorSecret());
  }

  /** A request whose {@code X-Auth-Token} lists these tokens and sessions. */
  public RequestSpecification withTokens(String... tokens) {
    return tokens.length == 0 ? http() : http().header("X-Auth-Token", String.join(",", tokens));
  }

  /** A request with the headers of message 5. Further tokens follow the grant's own. */
  public RequestSpecification withGrant(Grant grant, String... moreTokens) {
    Stream<String> tokens = Stream.concat(Stream.of(grant.m2().token()), Stream.of(moreTokens));
    return withTokens(tokens.toArray(String[]::new)).headers(grant.toHeaders());
  }

  /** A fresh account with a signed-in owner. */
  public Account newAccount() {
    String name = Testbed.unique("account");
    return isShared() ? insertAccount(name) : newAccount(name);
  }

  /** A fresh account that the operator makes, with a signed-in owner. */
  public Account newAccount(String name) {
    return new Account(this, name, newUser(name, "owner", true));
  }

  /** Makes a CP user, and signs it in. */
  public CpUser newUser(String account, String user, boolean owner) {
    String key = Testbed.unique("key");
    Http.json(asOperator(), Map.of("key", key, "owner", owner))
        .put("/admin/accounts/" + account + "/users/" + user)
        .then()
        .statusCode(201);
    return signIn(account + ":" + user, key);
  }

  /**
   * Nearly every test makes an account at the shared CP, and hashing its key at the real cost would
   * take longer than most tests do. So these accounts go straight into the database.
   */
  private Account insertAccount(String name) {
    String key = Testbed.unique("key");
    database()
        .run(
            """
            WITH account AS (INSERT INTO accounts (name) VALUES (?) RETURNING name)
            INSERT INTO cp_users
              (account, name, key_hash, key_version, owner, requests, bytes_in, bytes_out)
            SELECT name, 'owner', ?, 0, true, 0, 0, 0 FROM account""",
            name,
            CheapHash.of(key));
    return new Account(this, name, signIn(name + ":owner", key));
  }

  public CpUser signIn(String login, String key) {
    Response answer =
        http().header("X-Auth-User", login).header("X-Auth-Key", key).get("/auth/v1.0");
    answer.then().statusCode(200);
    return new CpUser(login, key, answer.header("X-Auth-Token"));
  }

  /** The answer to {@code POST /tokens}. */
  public Response askForTokens(String operation, String path, String... held) {
    return Http.json(withTokens(held), Map.of("operation", operation, "path", path))
        .post("/tokens");
  }

  /** Messages 1 and 2: the challenge under this policy for the operation on the path. */
  public Challenge challenge(Policy policy, String operation, String path, String... held) {
    Response answer = askForTokens(operation, path, held);
    answer.then().statusCode(201);
    return Http.challenges(answer).stream()
        .filter(challenge -> challenge.policy().equals(policy.uri()))
        .findFirst()
        .orElseThrow(() -> new AssertionError("no challenge under " + policy.uri()));
  }

  /** Messages 1 to 4. */
  public Grant grant(AcpUser user, Policy policy, String operation, String path, String... held) {
    return user.grant(challenge(policy, operation, path, held), key());
  }

  /** All five messages. The token is authenticated, and bound to any CP user's session held. */
  public String token(AcpUser user, Policy policy, String operation, String path, String... held) {
    Grant grant = grant(user, policy, operation, path, held);
    withGrant(grant, held).put("/tokens/self").then().statusCode(200);
    return grant.m2().token();
  }
}
