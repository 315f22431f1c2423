package dev.countersign.it.acp;

import static dev.countersign.it.acp.Calls.ask;
import static dev.countersign.it.acp.Calls.assertProblem;
import static dev.countersign.it.acp.Calls.everyoneAt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Json;
import dev.countersign.stack.host.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real API server as the issuer of service accounts' tokens. */
@FullSuite
class KubernetesIssuerIT {
  private static final String PREFIX = "COUNTERSIGN_OIDC_K8S_";
  private static final String NAMESPACE = "books-" + UUID.randomUUID();
  private static final String USER = "k8s:system:serviceaccount:" + NAMESPACE + ":backup";

  @TempDir static Path folder;
  private static Map<String, String> recipe;
  private static String token;

  @BeforeAll
  static void start() {
    String issuer = Needs.variable("PEER_KUBE_ISSUER");
    recipe =
        Recipes.settings(
            "K8S",
            Map.of(
                "ISSUER",
                issuer,
                "JWKS_URL",
                issuer + "/openid/v1/jwks",
                "CA_FILE",
                Needs.variable("PEER_KUBE_CA_FILE"),
                "BEARER_TOKEN_FILE",
                folder.resolve("token")));
    kubectl("create namespace " + NAMESPACE);
    kubectl("create serviceaccount backup -n " + NAMESPACE);
    token = kubectl("create token backup --audience countersign -n " + NAMESPACE).strip();
  }

  @AfterAll
  static void stop() {
    kubectl("delete namespace --wait=false " + NAMESPACE);
  }

  @Test
  void withItsOwnTokenTheAcpKnowsAServiceAccountAsTheClusterDoes() throws IOException {
    Files.writeString(folder.resolve("token"), "one-that-has-run-out");
    try (Acp acp = Acp.create().with(recipe).start()) {
      assertProblem(acp.withSession(token).get("/sessions/self"), 503, "keys");
      String forTheApiServer = kubectl("create token backup -n " + NAMESPACE);
      Files.writeString(folder.resolve("token"), forTheApiServer);

      SignIn.withBearer(acp, token).isAs(USER, groupsAtTheCluster());
      SignIn.withBearer(acp, forTheApiServer.strip()).isRefused("another audience");
      String inNamespace = "user.attributes.namespace == '" + NAMESPACE + "'";
      Policy admits =
          acp.newPolicy(Map.of("users", List.of(USER), "when", inNamespace, "level", 1));
      ask(acp.withSession(token), admits.path()).then().statusCode(200);
      Policy denies =
          acp.newPolicy(
              Map.of("groups", List.of("k8s:system:serviceaccounts:" + NAMESPACE), "deny", true),
              everyoneAt(1));
      ask(acp.withSession(token), denies.path()).then().statusCode(403);
      assertThat(acp.log()).contains(PREFIX + "BEARER_TOKEN_FILE").doesNotContain("eyJ");
    }
  }

  @Test
  void withNoTokenTheAcpNeedsTheRoleBinding() {
    Acp discovering =
        Acp.create()
            .with(recipe)
            .without(PREFIX + "BEARER_TOKEN_FILE")
            .without(PREFIX + "JWKS_URL");
    try (Acp acp = discovering.start()) {
      assertProblem(acp.withSession(token).get("/sessions/self"), 503, "keys");
      assertThat(acp.check().out())
          .containsPattern("FAIL .*issuer-discovery.*check " + PREFIX + "BEARER_TOKEN_FILE");

      kubectl(Recipes.linesStarting("kubectl ").get(0).replaceFirst("kubectl ", ""));
      await().until(() -> acp.withSession(token).get("/sessions/self").statusCode() == 200);
    } finally {
      kubectl("delete clusterrolebinding --ignore-not-found countersign-keys");
    }
  }

  private static String[] groupsAtTheCluster() throws IOException {
    Path review =
        Files.writeString(
            folder.resolve("review.json"),
            """
            {"apiVersion": "authentication.k8s.io/v1", "kind": "TokenReview",
             "spec": {"token": "%s", "audiences": ["countersign"]}}"""
                .formatted(token));
    JsonNode user = Json.parse(kubectl("create -o json -f " + review)).at("/status/user");
    assertThat("k8s:" + user.path("username").asText()).isEqualTo(USER);
    return user.path("groups").valueStream().map(it -> "k8s:" + it.asText()).toArray(String[]::new);
  }

  private static String kubectl(String words) {
    List<String> program =
        List.of(
            Needs.variable("PEER_KUBE_KUBECTL"),
            "--kubeconfig=" + Needs.variable("PEER_KUBE_CONFIG"),
            "--cache-dir=" + folder.resolve("cache"));
    return Finished.run(
            new ProcessBuilder(Programs.concat(program, List.of(words.split(" ", -1)))), "")
        .succeeded();
  }
}
