package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.AccessKey;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;

/** Access keys, narrowed credentials and public guards from the command. */
@FullSuite
class CliAccessKeysIT extends CommandTest {
  @Test
  void anOwnerMakesListsAndDeletesAKeyThatIsNarrowedToWhatWasNamed() {
    account.put("/c/f/o", "hello");
    account.put("/c/other", "hidden");

    AccessKey key = keyIn(json("access-key create @/c/f --for read,list --name backup"));

    assertThat(davStatus(key, "/c/f/o")).isEqualTo(200);
    assertThat(davStatus(key, "/c/other")).isEqualTo(403);
    assertThat(run("access-key ls").succeeded())
        .contains(key.id() + "  backup", "read, list in " + account.name() + "/c/f/")
        .doesNotContain(key.secret());
    run("access-key rm " + key.id()).succeeded();
    assertThat(json("access-key ls")).isEmpty();
    refused(5, "access-key rm " + key.id());
  }

  @Test
  void aConsumersKeyNamesNobodyAndEndsByItsSecret() {
    share("read list");
    login(alice);

    AccessKey key = keyIn(json("access-key create @/c"));

    assertThat(davStatus(key, "/c/o")).isEqualTo(200);
    assertThat(run("access-key ls --json").succeeded())
        .contains(key.id())
        .doesNotContain(alice.name());
    refused(4, "access-key create @/c --for write");
    assertThat(pipe("wrong\n", "access-key rm --as consumer " + key.id()).code()).isEqualTo(3);
    pipe(key.secret() + "\n", "access-key rm --as consumer " + key.id()).succeeded();
    assertThat(davStatus(key, "/c/o")).isEqualTo(401);
  }

  @Test
  void whatIsPrintedWorksInTheToolsAsItStands() throws IOException {
    account.put("/c/o", "hello");
    write("env", run("access-key create").succeeded());
    write(".aws/config", run("access-key create --format aws").succeeded());
    write(
        "rclone.conf",
        run("access-key create @/c --for read,list,write --format rclone").succeeded());
    ProcessBuilder shell =
        new ProcessBuilder(
                "sh",
                "-ec",
                """
                %1$s --config rclone.conf --ca-cert "$CA" copyto env %2$s:c/copy
                %3$s --profile %2$s --endpoint-url "$CP" --ca-bundle "$CA" s3 cp s3://c/o -
                . ./env
                %1$s --ca-cert "$CA" --s3-provider Other --s3-env-auth --s3-endpoint "$AWS_ENDPOINT_URL" lsf :s3:c
                """
                    .formatted(
                        Needs.program("rclone"), account.name(), Needs.program("/usr/bin/aws")))
            .directory(home.toFile());
    shell.environment().clear();
    shell.environment().put("HOME", home.toString());
    shell.environment().put("CA", Testbed.ca().toString());
    shell.environment().put("CP", cp.url());
    shell.environment().put("AWS_EC2_METADATA_DISABLED", "true");

    assertThat(Finished.run(shell, "").succeeded()).isEqualTo("hellocopy\no\n");
  }

  @Test
  void s3CredentialsTakeSeveralRemotesAndNarrowOnRequest() {
    share("read write");
    account.put("/d/o", "hello");
    account.guard("/d", acp.newPolicy(alice.atLevel(1)).allows("read", 1));
    login(alice);

    S3Door wide = doorOf(json("s3-credentials @/c/o @/d/o --for read"));
    S3Door narrow = doorOf(json("s3-credentials @/c/o --for read --only"));

    assertThat(
            List.of(
                status(wide, "GET", "/c/o"),
                status(wide, "GET", "/d/o"),
                status(wide, "PUT", "/c/new"),
                status(narrow, "GET", "/c/o")))
        .containsOnly(200);
    assertThat(List.of(status(narrow, "PUT", "/c/o"), status(narrow, "GET", "/c/new")))
        .containsOnly(403);
  }

  @Test
  void publicAndInheritSurviveTheGuardCommands() throws IOException {
    Policy policy = share("read list");
    account.put("/c/f/o", "hello");
    write("guard.yaml", "public: read\ninherit: yes\n");

    assertThat(run("guard set @/c/o -f guard.yaml").succeeded())
        .contains("public   read", "inherit ");
    JsonNode set =
        json("guard set @/c/f/ --public read --inherit --write 1 --policy " + policy.uri());
    run("guard refresh").succeeded();
    run("mv -r @/c/f/ @/c/g/").succeeded();

    assertThat(json("guard show @/c/g/")).isEqualTo(set);
    cp.http().get(account.path("/c/g/o")).then().statusCode(200);
    assertThat(refused(2, "guard set @/c --public write")).contains("only read and list");
    assertThat(refused(2, "guard set @/c --public read --write 1")).contains("--policy");
    assertThat(refused(2, "guard set @/c --inherit")).contains("--policy");
  }

  private int davStatus(AccessKey key, String within) {
    return key.basic(cp).get("/dav/" + account.name() + within).statusCode();
  }

  private int status(S3Door door, String method, String target) {
    return Signed.of(cp, door, method, target, Map.of(), "").send().status();
  }

  private S3Door doorOf(JsonNode credentials) {
    AccessKey key = keyIn(credentials);
    return new S3Door(
        URI.create(cp.url()),
        AwsSessionCredentials.create(
            key.id(), key.secret(), credentials.path("SessionToken").asText()));
  }

  private static AccessKey keyIn(JsonNode json) {
    return new AccessKey(json.path("AccessKeyId").asText(), json.path("SecretAccessKey").asText());
  }
}
