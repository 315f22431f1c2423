package dev.countersign.it.stack;

import static dev.countersign.it.stack.RunningStack.survivors;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.client.Body;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.Credentials;
import dev.countersign.client.Location;
import dev.countersign.client.Progress;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.Programs;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The life of one stack's folder. Starts are slow, so each test goes on from the one before. */
@FullSuite
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class UpIT {
  private static final String DIR = "Zoë's stack (1)";
  private static final int CP_PORT = Ports.free();
  private static final int ACP_PORT = Ports.free();

  private static Checkout checkout;
  private static Path dir;
  private static RunningStack stack;
  private static String firstEnv;

  @BeforeAll
  static void makeCheckout() throws IOException {
    checkout = Checkout.built();
    dir = checkout.root().resolve(DIR);
  }

  @AfterAll
  static void stop() throws IOException {
    stack.close();
    checkout.delete();
  }

  @Test
  @Order(1)
  void sigtermDuringTheFirstStartLeavesNothingBehind() throws IOException {
    up().child("initdb");
    assertStopsCleanly("TERM");

    up().child("/cp/target/");
    assertStopsCleanly("TERM");
  }

  @Test
  @Order(2)
  void theDemoShowsTheFiveMessagesAndARefusal() throws IOException {
    String output = up("--demo").ready().output();
    firstEnv = Files.readString(dir.resolve("env"));

    assertThat(output)
        .containsSubsequence("alice asks", "1. ", "2. ", "3. ", "4. ", "5. ", "Allowed", "| north,")
        .containsSubsequence("mallory asks", "4. ", "403", "Refused")
        .doesNotContain("\033", Files.readString(dir.resolve("demo/alice.password")));
  }

  @Test
  @Order(3)
  void theSuggestedCommandsWorkWhenPasted() throws IOException {
    String output = stack.output();
    String commands =
        output.substring(output.indexOf("Try next"), output.indexOf("Or in a browser"));

    Finished pasted = checkout.run(commands.substring(commands.indexOf('\n')));

    assertThat(pasted.succeeded()).containsSubsequence("q3.csv", "north,", "/policies/");
    assertThat(owner().storage().stat(object("copy.csv")).bytes()).isPositive();
  }

  @Test
  @Order(4)
  void theEnvFileLetsOutsideClientsIn() {
    Stream.of("curl", "python3").forEach(Needs::program);
    String script =
        """
        . "$1"
        status() { curl -sS --cacert "$COUNTERSIGN_CA" -o /dev/null -w '%{http_code} ' "$@"; }
        status -H "X-Auth-User: $ST_USER" -H "X-Auth-Key: $ST_KEY" "$ST_AUTH"
        status -H "Authorization: Bearer $COUNTERSIGN_CP_OPERATOR" "$COUNTERSIGN_CP/admin/accounts"
        status -u "$COUNTERSIGN_ACP_ADMIN" "https://localhost:${COUNTERSIGN_ACP##*:}/users"
        python3 -c 'import ssl, sys, urllib.request as web
        trust = ssl.create_default_context(cafile=sys.argv[1])
        trust.verify_flags |= ssl.VERIFY_X509_STRICT
        print(web.urlopen(sys.argv[2], context=trust).status, end="")
        ' "$COUNTERSIGN_CA" "$COUNTERSIGN_ACP/.well-known/jwks.json"
        """;

    assertThat(checkout.run(script, dir + "/env").succeeded()).isEqualTo("200 200 200 200");
    assertThat(firstEnv.lines())
        .hasSize(10)
        .allMatch(line -> line.matches("export [A-Z0-9_]+='.+'"));
  }

  @Test
  @Order(5)
  void noOtherUserCanReadTheFolder() throws IOException {
    assertThat(mode(dir)).isEqualTo("rwx------");
    assertThat(mode(dir.resolve("env"))).isEqualTo("rw-------");
    try (Stream<Path> entries = Files.walk(dir, 2)) {
      assertThat(entries).allSatisfy(entry -> assertThat(mode(entry)).endsWith("------"));
    }
  }

  @Test
  @Order(6)
  void aSecondStackCannotTakeTheFolder() {
    Finished second = checkout.run("./countersign up --dir \"$1\"", DIR);

    assertThat(second.code()).isEqualTo(1);
    assertThat(second.err()).hasLineCount(1).contains("in use by another stack");
    assertThat(dir.resolve("env")).content(UTF_8).isEqualTo(firstEnv);
  }

  @Test
  @Order(7)
  void sigintStopsEverything() throws IOException {
    assertThat(stack.child("/cp/target/").info().commandLine().orElseThrow()).contains("-Xmx256m");
    assertStopsCleanly("INT");
  }

  @Test
  @Order(8)
  void aRestartKeepsSecretsAndDataAndRepeatsTheDemo() throws IOException {
    assertThat(up("--demo").ready().output()).contains("| north,", "Refused");

    assertThat(dir.resolve("env")).content(UTF_8).isEqualTo(firstEnv);
    assertThat(owner().storage().stat(object("copy.csv")).bytes()).isPositive();
    List<JsonNode> policies = new ArrayList<>();
    owner().acp(URI.create(variable("COUNTERSIGN_ACP"))).policies(policies::add);
    assertThat(policies).hasSize(1);
  }

  @Test
  @Order(9)
  void aStartAfterKillingEveryProcessFindsTheLastWrite() throws IOException {
    owner().storage().put(object("last"), Body.of("words".getBytes(UTF_8)));
    stack.family().forEach(ProcessHandle::destroyForcibly);
    stack.ended();

    up("--http").ready();

    assertThat(variable("COUNTERSIGN_CP")).isEqualTo("http://127.0.0.1:" + CP_PORT);
    assertThat(variable("COUNTERSIGN_CA")).isEmpty();
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    owner().storage().get(object("last"), content, Progress.NONE);
    assertThat(content.toString(UTF_8)).isEqualTo("words");
  }

  @Test
  @Order(10)
  void killingTheStackAloneTakesItsChildrenAlong() throws IOException {
    List<ProcessHandle> family = stack.family();

    stack.signal("KILL");

    await().atMost(Duration.ofSeconds(30)).until(() -> survivors(family).isEmpty());
  }

  @Test
  @Order(11)
  void aChildThatDiesIsReportedAndEndsTheStack() throws IOException {
    List<ProcessHandle> family = up().ready().family();

    stack.child("/acp/target/").destroyForcibly();

    Finished end = stack.ended();
    assertThat(end.code()).isEqualTo(1);
    assertThat(end.err()).contains("acp was ended by signal 9", "logs/acp.log");
    assertNothingIsLeft(family);
  }

  private static RunningStack up(String... flags) throws IOException {
    if (stack != null) {
      stack.close();
    }
    List<String> place = List.of("--dir", DIR, "--cp-port=" + CP_PORT, "--acp-port", "" + ACP_PORT);
    stack = new RunningStack(checkout, Programs.concat(place, List.of(flags)));
    return stack;
  }

  private static void assertStopsCleanly(String signal) throws IOException {
    List<ProcessHandle> family = stack.family();
    Finished end = stack.signal(signal);
    end.succeeded();
    assertThat(end.err()).isEqualTo("Stopping.\n");
    assertNothingIsLeft(family);
  }

  private static void assertNothingIsLeft(List<ProcessHandle> family) {
    assertThat(family).hasSizeGreaterThan(1);
    assertThat(survivors(family)).isEmpty();
    assertThat(dir.resolve("env")).doesNotExist();
    assertThat(dir.resolve("run")).isEmptyDirectory();
  }

  private static CountersignClient owner() throws IOException {
    String[] admin = variable("COUNTERSIGN_ACP_ADMIN").split(":", 2);
    return CountersignClient.builder()
        .trust(dir.resolve("tls/ca.pem"))
        .acpUser(
            URI.create(variable("COUNTERSIGN_ACP")), new Credentials.Password(admin[0], admin[1]))
        .cpUser(
            URI.create(variable("COUNTERSIGN_CP")),
            new Credentials.Password(variable("ST_USER"), variable("ST_KEY")))
        .build();
  }

  private static Location object(String name) {
    return Location.of(URI.create(variable("COUNTERSIGN_CP")), "demo/reports/" + name);
  }

  private static String variable(String name) {
    return checkout.run(". \"$1\"; printf %s \"$" + name + "\"", dir + "/env").succeeded();
  }

  private static String mode(Path file) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }
}
