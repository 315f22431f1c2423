package dev.countersign.it.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@FullSuite
class MigrateIT extends CommandTest {
  private final String container = Testbed.unique("c");
  private final String within = "/" + container;

  @Test
  void dataGoesFromDiskToSwiftToS3AndTheSameConsumerReadsAtEach() {
    fill();
    String atAcp =
        acp.database().run("select revision || document from policies order by id").toString();
    login(alice);
    Account source = account;
    try (Cp onS3 = Cp.create().with(Backend.s3().settings("MAIN", "third")).start()) {
      for (Account target : List.of(Stores.account(Stores.Kind.SWIFT), onS3.newAccount("third"))) {
        // The peer's S3 shows the same data as its Swift, so the last hop takes a new name.
        String renamed = within + (target.cp() == onS3 ? "b" : "");
        signIn(target);
        String command = "migrate " + url(source, within) + " " + url(target, renamed);

        assertThat(json(command + " --dry-run").path("objects").asInt()).isEqualTo(6);
        target.asOwner().head(target.path(renamed)).then().statusCode(404);
        assertThat(json(command).toString())
            .contains("\"guards\":3", "\"objects\":6", "\"failed\":0");
        assertThat(json(command).toString())
            .contains("\"guards\":0", "\"objects\":0", "\"unchanged\":6");

        assertThat(
                Stream.of("/a b", "/static", "/nested", "/dynamic")
                    .map(name -> run("get '" + url(target, renamed + name) + "' -").succeeded()))
            .containsExactly("plain", "part", "partpart", "part");
        refused(4, "get " + url(target, renamed + "/private") + " -");
        target
            .asOwner()
            .head(target.path(renamed + "/a%20b"))
            .then()
            .header("X-Object-Meta-Note", new String("né".getBytes(UTF_8), ISO_8859_1))
            .header("X-Delete-At", "4102444800")
            .contentType("image/png");
        target
            .asOwner()
            .head(target.path(renamed))
            .then()
            .header("X-Container-Meta-Team", "finance");
        source = target;
      }
    }
    assertThat(
            acp.database().run("select revision || document from policies order by id").toString())
        .isEqualTo(atAcp);
  }

  @Test
  void differentGuardsStopItUntilItIsToldAndASecondRunMendsWhatDiffers() {
    fill();
    Account target = Stores.account(Stores.Kind.WEBDAV);
    signIn(target);
    target.guard(within + "/a%20b", acp.newPolicy().allows("read", 1));
    String command = "migrate @" + within + " " + url(target, within);

    assertThat(refused(6, command)).contains(within + "/a b", "--overwrite-guards");
    target.asOwner().head(target.path(within)).then().statusCode(404);
    assertThat(json(command + " --overwrite-guards").path("guards_removed").asInt()).isEqualTo(1);

    target.put(within + "/private", "tampered");
    target.asOwner().delete(target.path(within + "/static")).then().statusCode(204);
    assertThat(json(command).path("objects").asInt()).isEqualTo(2);
    assertThat(target.asOwner().get(target.path(within + "/private")).asString())
        .isEqualTo("secret");
  }

  @Test
  void aWholeAccountTakesItsOwnGuardAndMetadataAlong() {
    fill();
    account.guard("", acp.newPolicy().allows("list", 1));
    account
        .asOwner()
        .header("X-Account-Meta-Team", "finance")
        .post(account.path(""))
        .then()
        .statusCode(204);
    Account target = Stores.account(Stores.Kind.SWIFT).cp().newAccount();
    signIn(target);

    assertThat(json("migrate @ " + url(target, "")).toString())
        .contains("\"guards\":4", "\"objects\":6");
    target.asOwner().head(target.path("")).then().header("X-Account-Meta-Team", "finance");
    assertThat(json("guard export " + url(target, ""))).isEqualTo(json("guard export"));

    target.guard("", acp.newPolicy().allows("read", 1));
    assertThat(refused(6, "migrate --overwrite-guards @" + within + " " + url(target, "/other")))
        .contains("destination account");
  }

  @Test
  void guardsGoThroughOneFile() throws IOException {
    fill();
    String exported = run("guard export").succeeded();
    write("guards.json", exported);
    run("guard rm @" + within).succeeded();
    account.guard(within + "/private", acp.newPolicy().allows("read", 1));

    assertThat(refused(6, "guard import guards.json")).contains("/private", "--overwrite");
    account.asOwner().get(account.guardPath(within)).then().statusCode(404);
    assertThat(json("guard import guards.json --overwrite").path("written").asInt()).isEqualTo(2);
    assertThat(run("guard export").succeeded()).isEqualTo(exported);
  }

  private void fill() {
    Policy policy = acp.newPolicy(alice.atLevel(1));
    account.guard(within, policy.allows("read", 1));
    account.guard(within + "_segments", policy.allows("read", 1));
    account.guard(within + "/private", policy.allows("read", 2));
    account.put(within + "/private", "secret");
    account.put(within + "_segments/p/1", "part");
    account
        .asOwner()
        .header("X-Container-Meta-Team", "finance")
        .post(account.path(within))
        .then()
        .statusCode(204);
    upload(
        "/a%20b",
        "plain",
        Map.of(
            "Content-Type",
            "image/png",
            "X-Object-Meta-Note",
            "n%C3%A9",
            "Countersign-Encoded",
            "X-Object-Meta-Note",
            "X-Delete-At",
            "4102444800"));
    upload(
        "/static?multipart-manifest=put", "[{\"path\":\"" + within + "_segments/p/1\"}]", Map.of());
    upload(
        "/nested?multipart-manifest=put",
        "[{\"path\":\"%1$s/static\"},{\"path\":\"%1$s/static\"}]".formatted(within),
        Map.of());
    upload("/dynamic", "", Map.of("X-Object-Manifest", container + "_segments/p/"));
  }

  private void upload(String target, String body, Map<String, String> headers) {
    account
        .asOwner()
        .headers(headers)
        .body(body.getBytes(UTF_8))
        .put(account.path(within + target))
        .then()
        .statusCode(201);
  }

  private void signIn(Account at) {
    pipe(
            at.owner().key() + "\n",
            "login --cp " + at.cp().url() + " --cp-user " + at.owner().login())
        .succeeded();
  }

  private static String url(Account at, String path) {
    return at.cp().url() + at.path(path);
  }
}
