package dev.countersign.it.stores;

import dev.countersign.it.support.Http;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Urls;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.net.URI;
import java.util.List;
import java.util.Map;

/** A new user of the real Keystone, with a project and an application credential of its own. */
record Keystone(
    String user, String password, String project, String credentialId, String credentialSecret) {
  static String url() {
    return Needs.variable("PEER_KEYSTONE_URL");
  }

  static Keystone newUser() {
    String admin = token(signIn("admin", Needs.variable("PEER_KEYSTONE_PASSWORD"), "admin"));
    String name = Testbed.unique("user");
    String password = Testbed.unique("password");
    String projectId =
        create(admin, "/projects", "project", Map.of("name", name)).path("project.id");
    String userId =
        create(admin, "/users", "user", Map.of("name", name, "password", password)).path("user.id");
    String roleId = with(admin).get("/v3/roles?name=member").path("roles[0].id");
    with(admin)
        .put("/v3/projects/" + projectId + "/users/" + userId + "/roles/" + roleId)
        .then()
        .statusCode(204);
    Response credential =
        create(
            token(signIn(name, password, name)),
            "/users/" + userId + "/application_credentials",
            "application_credential",
            Map.of("name", name));
    return new Keystone(
        name,
        password,
        name,
        credential.path("application_credential.id"),
        credential.path("application_credential.secret"));
  }

  Response signIn() {
    return signIn(user, password, project);
  }

  /** The address of the project's account in Swift. */
  static String storageUrl(Response session) {
    return session.path("token.catalog.find { it.type == 'object-store' }.endpoints[0].url");
  }

  static RequestSpecification at(String url) {
    return Http.to(Urls.origin(URI.create(url)));
  }

  static String token(Response session) {
    return session.then().statusCode(201).extract().header("X-Subject-Token");
  }

  private static Response signIn(String user, String password, String project) {
    Map<String, String> domain = Map.of("id", "default");
    Map<String, Object> identity =
        Map.of(
            "methods",
            List.of("password"),
            "password",
            Map.of("user", Map.of("name", user, "password", password, "domain", domain)));
    Map<String, Object> scope = Map.of("project", Map.of("name", project, "domain", domain));
    return Http.json(at(url()), Map.of("auth", Map.of("identity", identity, "scope", scope)))
        .post("/v3/auth/tokens");
  }

  private static Response create(
      String token, String path, String kind, Map<String, String> members) {
    Response answer = Http.json(with(token), Map.of(kind, members)).post("/v3" + path);
    answer.then().statusCode(201);
    return answer;
  }

  private static RequestSpecification with(String token) {
    return at(url()).header("X-Auth-Token", token);
  }
}
