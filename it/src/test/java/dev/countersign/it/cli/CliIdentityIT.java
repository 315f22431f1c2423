package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.Finished;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Whom commands act as. */
class CliIdentityIT extends CommandTest {
  @Test
  void aSignInOutranksTheOwnersVariablesUntilLogout() {
    share("list");
    assertThat(run("get @/c/o -").succeeded()).isEqualTo("hello");
    login(alice);
    assertThat(refused(4, "get @/c/o -")).contains("Acted as " + alice.name(), "--as owner");
    assertThat(lines("ls @/c")).containsExactly("o");
    assertThat(run("get --as owner @/c/o -").succeeded()).isEqualTo("hello");
    assertThat(json("whoami").at("/data/acp_users/0/user").asText()).isEqualTo(alice.name());
    assertThat(run("logout").err()).contains("now act as the CP user " + account.owner().login());
    assertThat(run("get @/c/o -").succeeded()).isEqualTo("hello");
  }

  @Test
  void anEndedOrExpiredSignInNeverFallsBackOnTheOwner() throws IOException {
    share("read");
    login(alice);
    acp.withSession(savedSession()).delete("/sessions/self").then().statusCode(204);
    assertThat(refused(3, "get @/c/o -")).contains("401", "login");
    Files.writeString(
        credentials(), Files.readString(credentials()).replaceFirst("(\"expires\" : )\\d+", "$11"));
    assertThat(refused(3, "get @/c/o -")).contains("has expired");
    run("logout").succeeded();
  }

  @Test
  void asConsumerUsesNoneOfTheOwnersVariables() {
    share("read");
    environment.put("COUNTERSIGN_AS", "consumer");
    for (String line : List.of("get @/c/o -", "guard ls @", "policy ls", "user ls", "account ls")) {
      refused(3, line);
    }
  }

  @Test
  void savesOnlyASessionInAPrivateFileAndEndsItAtLogout() throws IOException {
    login(alice);
    assertThat(credentials()).content().doesNotContain(alice.password());
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(credentials())))
        .isEqualTo("rw-------");
    String session = savedSession();
    run("logout").succeeded();
    acp.withSession(session).get("/sessions/self").then().statusCode(401);
    assertThat(credentials()).content().doesNotContain(session);
  }

  @Test
  void aWrongPasswordSavesNothing() {
    assertThat(pipe("not the password", "login --user " + alice.name()).code()).isEqualTo(3);
    assertThat(credentials()).doesNotExist();
  }

  @Test
  void aScriptIsAConsumerByTwoVariables() {
    share("read");
    environment.putAll(
        Map.of("COUNTERSIGN_USER", alice.name(), "COUNTERSIGN_PASSWORD", alice.password()));
    Finished result = run("get --verbose @/c/o -");
    assertThat(result.succeeded()).isEqualTo("hello");
    assertThat(result.err())
        .containsSubsequence(
            "1. consumer -> CP",
            "2. CP -> consumer",
            "3. consumer -> ACP",
            "4. ACP -> consumer",
            "5. consumer -> CP")
        .doesNotContain(alice.password(), "eyJ");
    refused(4, "rm @/c/o");
  }

  @Test
  void anOwnerSignsInWithNoVariables() {
    account.put("/c/o", "hello");
    environment.keySet().retainAll(Set.of("HOME", "COUNTERSIGN_CA"));
    pipe(account.owner().key(), "login --cp-user @:owner --cp " + cp.url()).succeeded();
    assertThat(lines("ls -r")).containsExactly("c/o");
    run("logout").succeeded();
    refused(4, "ls " + cp.url() + "/v1/@");
  }

  @Test
  void aTokenServesOtherToolsUntilItIsDropped() {
    share("read list");
    login(alice);
    String script =
        run("token @/c").succeeded() + "printf '%s\\n' \"$OS_AUTH_TOKEN\" \"$OS_STORAGE_URL\"";
    List<String> values = Finished.run("sh", "-c", script).succeeded().lines().toList();
    assertThat(values.get(1)).isEqualTo(cp.url() + account.path(""));
    cp.withTokens(values.get(0)).get(account.path("/c/o")).then().statusCode(200);
    refused(4, "token --for write @/c");

    environment.putAll(Map.of("OS_AUTH_TOKEN", values.get(0), "OS_STORAGE_URL", values.get(1)));
    assertThat(lines("token --drop")).containsExactly("unset OS_AUTH_TOKEN OS_STORAGE_URL");
    cp.withTokens(values.get(0)).get(account.path("/c/o")).then().statusCode(401);
  }

  @Test
  void aBilledUserIsCountedAndOutlastsItsDroppedToken() {
    share("read");
    CpUser billed = account.newBilledUser();
    login(alice);
    pipe(billed.key(), "login --billed --cp-user " + billed.login()).succeeded();
    JsonNode pass = json("token @/c/o");
    environment.putAll(
        Map.of(
            "OS_AUTH_TOKEN",
            pass.path("token").asText(),
            "OS_STORAGE_URL",
            pass.path("storage_url").asText()));
    assertThat(json("token --drop").path("dropped").asInt()).isOne();
    assertThat(run("get @/c/o -").succeeded()).isEqualTo("hello");
    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(
            () ->
                assertThat(lines("account users @"))
                    .anyMatch(line -> line.matches("billed.* 2 requests, .*")));
  }

  private Path credentials() {
    return home.resolve(".config/countersign/credentials.json");
  }

  private String savedSession() throws IOException {
    return Json.parse(Files.readString(credentials())).path(acp.url()).path("token").asText();
  }
}
