package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Policy;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import io.restassured.response.Response;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Folders that are named without their slash, and guards with a mistyped policy URI. */
class CliFolderSlipsIT extends CommandTest {
  private final Policy policy = acp.newPolicy(alice.atLevel(1));

  @BeforeEach
  void makeAFolder() {
    account.put("/c/HR/pay.txt", "pay");
    account.put("/c/a.txt", "a");
    account.put("/c/b.txt", "b");
  }

  @Test
  void filesLandInTheFolder() throws IOException {
    run("mv @/c/a.txt @/c/HR").succeeded();
    run("cp @/c/b.txt @/c/HR").succeeded();
    for (String name : List.of("c.txt", "d.txt", "e.txt")) {
      write(name, name);
    }
    run("put c.txt @/c/HR").succeeded();
    run("put d.txt e.txt @/c/HR").succeeded();
    assertThat(pipe("text", "put - @/c/HR").err()).contains("full name");
    run("get -r @/c all").succeeded();
    assertThat(tree("all"))
        .containsOnlyKeys(
            "b.txt", "HR/pay.txt", "HR/a.txt", "HR/b.txt", "HR/c.txt", "HR/d.txt", "HR/e.txt");
  }

  @Test
  void anObjectOfAFoldersNameCanBeMadeOnPurposeAndIsThenWhatTheNameMeans() {
    run("cp -T @/c/a.txt @/c/HR").succeeded();
    run("mv @/c/b.txt @/c/HR").succeeded();
    assertThat(run("get @/c/HR -").succeeded()).isEqualTo("b");
  }

  @Test
  void anObjectThatOnlyMarksTheFolderIsNotOverwritten() {
    account
        .asOwner()
        .contentType("application/directory")
        .put(account.path("/c/HR"))
        .then()
        .statusCode(201);
    run("mv @/c/a.txt @/c/HR").succeeded();
    assertThat(run("get @/c/HR/a.txt -").succeeded()).isEqualTo("a");
    assertThat(putGuard("/c/HR", policy.allows("read", 1)).statusCode()).isEqualTo(409);
  }

  @Test
  void aConsumerWhoMayNotListStillUploads() throws IOException {
    account.guard("/c", policy.allows("write", 1));
    login(alice);
    write("c.txt", "c");
    run("put c.txt @/c/new.txt").succeeded();
    assertThat(account.asOwner().get(account.path("/c/new.txt")).asString()).isEqualTo("c");
  }

  @Test
  void aMovedFolderTakesItsGuardsAlong() {
    account.put("/c/HR/board/minutes.txt", "minutes");
    account.guard("/c", policy.allows("read", 1));
    account.guard("/c/HR/", policy.allows("read", 2));
    account.guard("/c/HR/board/", policy.allows("read", 3));
    account.guard("/c/HR/pay.txt", policy.allows("read", 4));
    JsonNode onFolder = json("guard show @/c/HR/");

    run("mv -r @/c/HR @/c/People").succeeded();

    assertThat(json("guard ls").findValuesAsText("path"))
        .map(path -> path.substring(path.indexOf("/c")))
        .containsExactly("/c", "/c/People/", "/c/People/board/", "/c/People/pay.txt");
    assertThat(json("guard show @/c/People/")).isEqualTo(onFolder);
    login(alice);
    assertThat(run("get @/c/a.txt -").succeeded()).isEqualTo("a");
    assertThat(run("get @/c/People/board/minutes.txt -").code()).isNotZero();
  }

  @Test
  void aGuardedFolderIsNotMergedIntoOneThatIsGuardedOtherwise() {
    account.put("/c/Open/menu.txt", "menu");
    account.guard("/c/HR/", policy.allows("read", 2));
    account.guard("/c/Empty/", policy.allows("read", 1));
    JsonNode before = json("guard ls");

    for (String destination : List.of("@/c/Open", "@/c/Empty", "@/c")) {
      assertThat(refused(6, "mv -r @/c/HR " + destination))
          .contains("/c/HR/", "nothing was moved", "--leave-guards");
    }
    assertThat(run("get @/c/HR/pay.txt -").succeeded()).isEqualTo("pay");

    run("mv -r --leave-guards @/c/HR @/c/Open").succeeded();
    assertThat(run("get @/c/Open/pay.txt -").succeeded()).isEqualTo("pay");
    assertThat(json("guard ls")).isEqualTo(before);
  }

  @Test
  void aFolderAsTheSourceNeedsTheRecursiveFlag() {
    for (String line :
        List.of("rm @/c/HR", "get @/c/HR", "get @/c/HR -", "mv @/c/HR @/c/x", "cp @/c/HR @/c/x")) {
      assertThat(refused(5, line)).contains("/c/HR/ is a folder", "-r");
    }
    assertThat(refused(5, "rm @/c/none")).doesNotContain("folder");
  }

  @Test
  void aGuardThatWouldCoverNothingIsRefusedUnlessTheOwnerInsists() {
    GuardRule rule = policy.allows("read", 1);
    Response refusal = putGuard("/c/HR", rule);
    assertThat(refusal.statusCode()).isEqualTo(409);
    assertThat(refusal.<String>path("suggestion")).isEqualTo("/c/HR/");
    assertThat(putGuard("/c/a.txt/", rule).<String>path("suggestion")).isEqualTo("/c/a.txt");
    assertThat(refused(6, "guard set @/c/HR --policy " + policy.uri()))
        .contains("/c/HR/", "--exact");
    assertThat(json("guard ls")).isEmpty();

    assertThat(run("guard set @/c/hr/ --policy " + policy.uri()).err())
        .contains("nothing is stored under");
    assertThat(run("guard set @/c/HR/ --policy " + policy.uri()).err()).doesNotContain("nothing");
    run("guard set @/c/HR --exact --policy " + policy.uri()).succeeded();
    // A change of keys alone must pass, or a rotation would stop at such a guard.
    GuardRule rotated =
        new GuardRule(policy.uri(), List.of(cp.key()), policy.allows("read", 1).allow());
    assertThat(putGuard("/c/HR?exact", rule).statusCode()).isEqualTo(200);
    assertThat(putGuard("/c/HR", rotated).statusCode()).isEqualTo(200);
    assertThat(putGuard("/c/HR", policy.allows("read", 2)).statusCode()).isEqualTo(409);
  }

  @Test
  void anImportStopsBeforeTheWiderGuard() throws IOException {
    String guard =
        new Guard(Guard.Require.ANY, List.of(policy.allows("read", 1))).toJson().toString();
    write(
        "g.json",
        "{\"guards\": [{\"path\": \"/c\", \"guard\": %1$s}, {\"path\": \"/c/HR\", \"guard\": %1$s}]}"
            .formatted(guard));
    assertThat(refused(6, "guard import g.json")).contains("/c/HR/", "--exact");
    assertThat(json("guard ls")).isEmpty();
    run("guard import g.json --exact").succeeded();
    assertThat(json("guard ls")).hasSize(2);
    write("h.json", "{\"guards\": [{\"path\": \"/c/HR/ \", \"guard\": %s}]}".formatted(guard));
    assertThat(run("guard import h.json").err()).contains("nothing is stored under", "/c/HR/ \"");
  }

  @Test
  void aConsoleAddressOrACutIdIsNoPolicy() {
    String console = policy.uri().replace("/policies/", "/console/policies/");
    String cut = policy.uri().substring(0, policy.uri().length() - 3);
    assertThat(refused(2, "guard set @/c --policy " + console)).contains(policy.uri());
    assertThat(refused(2, "guard set @/c --policy " + cut)).contains("29 characters");
    assertThat(refused(2, "guard set @/c --policy finance")).contains("policy ls");
    GuardRule rule = policy.allows("read", 1);
    assertThat(putGuard("/c", new GuardRule(cut, rule.keys(), rule.allow())).statusCode())
        .isEqualTo(400);
    assertThat(json("guard ls")).isEmpty();
    run("guard set @/c --exact --policy " + cut).succeeded();
  }

  @Test
  void invisibleCharactersInNamesAreShown() {
    account.put("/c/odd/a%E2%80%AEtxt.exe", "");
    account.put("/c/odd/b%E2%80%8B.txt", "");
    assertThat(run("ls @/c/odd/").succeeded()).contains("a\\u202etxt.exe", "b\\u200b.txt");
  }

  private Response putGuard(String within, GuardRule rule) {
    return Http.json(account.asOwner(), new Guard(Guard.Require.ANY, List.of(rule)).toJson())
        .put(account.guardPath(within));
  }
}
