package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.terminal.Shell;
import dev.countersign.protocol.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the command does before it talks to any service. */
class CliTest {
  private record Result(int code, String out, String err) {}

  private final Map<String, String> environment = new HashMap<>();
  @TempDir Path home;

  @Test
  void helpNamesTheLocalStackAndEveryCommand() {
    Result help = run("--help");
    assertThat(help.code()).isZero();
    assertThat(help.out())
        .contains("./countersign up", "login", "guard", "policy", "completion", "Exit codes");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "login",
        "get",
        "put",
        "token",
        "guard set",
        "policy update",
        "user add",
        "account set-user",
        "pin set"
      })
  void eachCommandHasItsOwnHelp(String command) {
    Result help = run((command + " --help").split(" ", -1));
    assertThat(help.code()).isZero();
    assertThat(help.out()).startsWith("Usage: countersign " + command).contains("--json");
  }

  @Test
  void aMissingCommandShowsTheChoices() {
    assertThat(run()).matches(result -> result.code() == 2 && result.err().contains("mkdir"));
    assertThat(run("guard")).matches(result -> result.code() == 2 && result.err().contains("show"));
  }

  @Test
  void completionKnowsNestedCommands() {
    assertThat(run("completion").out()).contains("_picocli_countersign_guard_set", "--thumbprint");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--password hunter22",
        "--password=hunter22",
        "hunter22",
        "-phunter22",
        "--password-stdin=hunter22"
      })
  void neitherTakesNorRepeatsAPasswordInAnArgument(String arguments) {
    Result result = run(("login --user alice " + arguments).split(" ", -1));
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("countersign login --help").doesNotContain("hunter22");
  }

  @Test
  void reportsAnErrorAsJson() {
    Result result = run("ls", "--json", "account/container");
    assertThat(result.out()).isEmpty();
    assertThat(Json.parse(result.err()))
        .isEqualTo(
            Json.object()
                .put("error", "name the CP with --cp or COUNTERSIGN_CP")
                .put("exit_code", 2));
  }

  @Test
  void refusesANameThatTheLocaleHasGarbled() {
    assertThat(run("rm", "a/c/caf\uFFFD").err()).contains("locale");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{", "[]", "{\"https://acp.example\":{\"kind\":\"acp\"}}"})
  void damagedCredentialsDoNotMakeAnyoneTheOwner(String content) throws IOException {
    Files.writeString(home.resolve("credentials.json"), content);
    environment.putAll(
        Map.of("ST_AUTH", "https://cp.example/auth/v1.0", "ST_USER", "a:o", "ST_KEY", "key"));
    Result result = run("whoami");
    assertThat(result.code()).isOne();
    assertThat(result.err()).contains("credentials.json is damaged");
  }

  private Result run(String... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    environment.put("COUNTERSIGN_CONFIG_DIR", home.toString());
    int code =
        Cli.run(
            new Shell(
                environment, home, new ByteArrayInputStream(new byte[0]), out, err, false, null),
            args);
    return new Result(code, out.toString(UTF_8), err.toString(UTF_8));
  }
}
