package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.SigningKey;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The command against services that lie. */
class CliDistrustIT extends CommandTest {
  private final DishonestService rogue = new DishonestService();

  @AfterEach
  void stop() {
    rogue.close();
  }

  @Test
  void aCpThatServesAnothersDescriptorGetsNoGrant() {
    relayARealChallenge();
    rogue.describeAs(cp.http().get(Wire.DESCRIPTOR_PATH).asString());
    String said = refused(8, "get -vv " + rogue.url() + "/v1/a/c/o -");
    assertThat(said).contains("the descriptor is for " + cp.url()).doesNotContain("/grants");
    assertThat(rogue.received.toString()).doesNotContainIgnoringCase(Wire.SIGNATURE_HEADER);
  }

  @Test
  void aGrantForARoguesOwnKeyIsWorthNothingAtTheRealCp() {
    Challenge relayed = relayARealChallenge();
    rogue.describeAs(Descriptor.sign(SigningKey.generate(Algorithm.EDDSA), List.of(rogue.url())));
    refused(8, "get " + rogue.url() + "/v1/a/c/o -");
    var replay = cp.withTokens(relayed.token());
    Stream.of(Wire.LEVEL_HEADER, Wire.LIFETIME_HEADER, Wire.SIGNATURE_HEADER)
        .forEach(name -> replay.header(name, rogue.header(name)));
    replay.get(account.path("/c/o")).then().statusCode(403);
    assertThat(rogue.received.toString())
        .doesNotContain(alice.name())
        .doesNotContainIgnoringCase("Authorization");
  }

  @Test
  void anAcpThatACpMerelyNamesGetsNoCredentials() {
    login(alice);
    try (DishonestService unknownAcp = new DishonestService()) {
      rogue.describeAs(Descriptor.sign(SigningKey.generate(Algorithm.EDDSA), List.of(rogue.url())));
      rogue.challengeWith(new Challenge(unknownAcp.url() + "/policies/x", "token"));
      assertThat(refused(3, "get " + rogue.url() + "/v1/a/c/o -"))
          .contains("not signed in to " + unknownAcp.url());
      assertThat(unknownAcp.received)
          .singleElement()
          .asString()
          .doesNotContainIgnoringCase("authorization")
          .doesNotContain(alice.name());
    }
  }

  @Test
  void secretsInTheEnvironmentGoOnlyToTheirOwnService() {
    environment.put("COUNTERSIGN_PASSWORD", alice.password());
    refused(5, "ls --cp " + rogue.url() + " @/c");
    refused(3, "guard rm " + rogue.url() + "/v1/@/c");
    refused(3, "account ls --cp " + rogue.url());
    refused(3, "user ls --acp " + rogue.url());
    refused(3, "policy show " + rogue.url() + "/policies/x");
    refused(5, "guard set @/c --policy " + rogue.url() + "/policies/x");
    refused(2, "login --user alice --acp " + rogue.url());
    refused(2, "login --cp-user @:owner --cp " + rogue.url());
    assertThat(rogue.received)
        .hasSize(2)
        .noneMatch(request -> request.toLowerCase(Locale.ROOT).contains("auth"));
  }

  @Test
  void hostileNamesReachNeitherTheTerminalNorOtherFolders() throws IOException {
    ArrayNode listing = Json.array();
    Stream.of("\u001b]0;title\u0007", "\u009b2J", "../up", home + "/absolute", "a/../../up", "fine")
        .sorted()
        .forEach(name -> listing.addObject().put("name", name).put("bytes", 5));
    rogue.answer("/v1/a/c", 200, listing, Map.of());
    rogue.answer("/v1/a/c/", 200, "hello", Map.of("ETag", "5d41402abc4b2a76b9719d911017c592"));
    rogue.answer(
        "/v1/a/error", 403, Json.object().put("detail", "\u001b[2J\u009b\nDone."), Map.of());
    String url = rogue.url() + "/v1/a/";
    String shown =
        run("ls -l " + url + "c").succeeded()
            + run("ls --json " + url + "c").succeeded()
            + refused(4, "ls " + url + "error")
            + refused(1, "get -r " + url + "c deep/target");
    assertThat(shown)
        .contains("\\u001b]0;title")
        .doesNotContain("\u001b", "\u009b", "\u0007", "\nDone.");
    assertThat(tree("")).containsOnlyKeys("deep/target/fine");
  }

  @Test
  void damagedContentIsNotSaved() throws IOException {
    rogue.answer("/v1/", 200, "damaged", Map.of("ETag", "0".repeat(32)));
    write("out/o", "old");
    refused(9, "get " + rogue.url() + "/v1/a/c/o out");
    assertThat(tree("out")).isEqualTo(Map.of("o", "old"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"cp", "acp"})
  void onlyPinnedKeysAreAccepted(String service) {
    share("read");
    login(alice);
    String thumbprint = (service.equals("cp") ? cp.key() : acp.key()).thumbprint();
    assertThat(run("pin set " + service).succeeded()).contains(thumbprint);
    run("get @/c/o -").succeeded();
    run("pin set " + service + " --thumbprint " + "A".repeat(43)).succeeded();
    assertThat(refused(8, "get @/c/o -")).contains(thumbprint + ", which is not pinned");
    assertThat(json("pin ls")).hasSize(1);
    run("pin rm " + service).succeeded();
    run("get @/c/o -").succeeded();
  }

  @Test
  void anUnknownCaIsNamedWithItsRemedy() {
    environment.remove("COUNTERSIGN_CA");
    assertThat(refused(8, "ls")).contains("--ca");
    run("ls --ca " + Testbed.ca()).succeeded();
  }

  /** The start of the paper's attack B: the rogue passes on a token of the real CP as its own. */
  private Challenge relayARealChallenge() {
    Policy policy = share("read");
    login(alice);
    Challenge challenge = cp.challenge(policy, "read", account.path("/c/o"));
    rogue.challengeWith(challenge);
    return challenge;
  }
}
