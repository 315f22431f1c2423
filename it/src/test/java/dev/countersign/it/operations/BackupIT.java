package dev.countersign.it.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.postgres.Postgres;
import dev.countersign.stack.process.Supervisor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;

/** Runs the commands of docs/operations.md, on the system's PostgreSQL, which has their tools. */
@FullSuite
class BackupIT {
  private static final String VAULT = "vault";

  @TempDir Path folder;

  @Test
  void aBackupRestoresIntoAnEmptyStack() throws IOException {
    Path bin = Path.of(Finished.run(Needs.program("pg_config"), "--bindir").succeeded().strip());
    Needs.that(Files.exists(bin.resolve("initdb")), "PostgreSQL's server is not installed");
    Files.createSymbolicLink(
        Files.createDirectory(folder.resolve("postgres")).resolve("programs"), bin.getParent());

    try (Supervisor supervisor = new Supervisor(folder);
        Cp cp = Cp.create();
        Acp acp = Acp.create()) {
      Postgres postgres = Postgres.start(folder.resolve("postgres"), supervisor);
      cp.onDatabase(postgres.database("cp")).launch();
      acp.onDatabase(postgres.database("acp")).recallingTo(cp.url()).start();
      Account account = cp.start().newAccount();
      String object = account.put("/c/o", "kept");
      String heldVersion = writeLockedHistory(account);
      AcpUser user = acp.newUser();
      Policy policy = acp.newPolicy(user.atLevel(1));
      account.guard("/c", policy.allows("read", 1));

      List<Server<?>> servers = List.of(cp, acp);
      servers.forEach(Server::stop);
      for (Server<?> server : servers) {
        runDocumented("pg_dump", server, bin);
      }
      PrivateFiles.deleteTree(cp.dataDir());
      cp.onDatabase(postgres.database("newcp"));
      acp.onDatabase(postgres.database("newacp")).without("COUNTERSIGN_ADMIN_PASSWORD");
      for (Server<?> server : servers) {
        runDocumented("pg_restore", server, bin);
      }
      servers.forEach(Server::start);

      AcpUser again = new AcpUser(acp, user.name(), user.password());
      assertThat(cp.withTokens(cp.token(again, policy, "read", object)).get(object).asString())
          .isEqualTo("kept");
      cp.http().get(object).then().statusCode(401);
      assertThat(cp.asOperator().post("/admin/scrub").asString())
          .contains("\"checked\":2", "\"damaged\":[]");
      checkLockedHistory(account, heldVersion);
      account.put("/c/new", "more");
      assertThat(account.asOwner().head(account.path("/c")).header("X-Container-Bytes-Used"))
          .isEqualTo("8");

      // The ACP alone goes back once more, and so forgets a serial and a grant that the CP knows.
      recallAll(acp, policy, cp, cp.token(again, policy, "read", object));
      String forgotten = cp.token(again, policy, "read", object);
      acp.stop();
      runDocumented("pg_restore", acp.onDatabase(postgres.database("olderacp")), bin);
      acp.start();
      assertThat(acp.database().count("live_grants") + acp.database().count("recalls")).isZero();
      recallAll(acp, policy, cp, forgotten);
    }
  }

  /** Gives the id of a version that is under a legal hold, and behind a delete marker. */
  private static String writeLockedHistory(Account account) {
    try (S3Client s3 = S3Door.ofOwner(account).client()) {
      s3.createBucket(make -> make.bucket(VAULT).objectLockEnabledForBucket(true));
      String id =
          s3.putObject(
                  put -> put.bucket(VAULT).key("o").objectLockLegalHoldStatus("ON"),
                  RequestBody.fromString("held"))
              .versionId();
      s3.deleteObject(delete -> delete.bucket(VAULT).key("o"));
      return id;
    }
  }

  private static void checkLockedHistory(Account account, String id) {
    try (S3Client s3 = S3Door.ofOwner(account).client()) {
      assertThat(s3.listObjectVersions(list -> list.bucket(VAULT)).deleteMarkers()).hasSize(1);
      assertThat(
              s3.getObjectAsBytes(get -> get.bucket(VAULT).key("o").versionId(id)).asUtf8String())
          .isEqualTo("held");
      assertThatThrownBy(
              () -> s3.deleteObject(delete -> delete.bucket(VAULT).key("o").versionId(id)))
          .hasMessageContaining("legal hold");
      assertThat(
              s3.putObject(put -> put.bucket(VAULT).key("o"), RequestBody.fromString("new"))
                  .versionId())
          .isNotNull()
          .isNotEqualTo(id);
    }
  }

  private static void recallAll(Acp acp, Policy policy, Cp cp, String token) {
    cp.withTokens(token).get("/tokens/self").then().statusCode(200);
    Http.json(acp.admin().http(), Map.of()).post(policy.path() + "/recalls").then().statusCode(202);
    await().until(() -> cp.withTokens(token).get("/tokens/self").statusCode() == 401);
  }

  private void runDocumented(String program, Server<?> server, Path bin) throws IOException {
    String script =
        Stream.of(
                Files.readString(Testbed.home().resolve("docs/operations.md")).split("```(sh)?\n"))
            .filter(block -> block.contains("\n" + program + " "))
            .findFirst()
            .orElseThrow();
    Path backup = Files.createDirectories(folder.resolve("backup" + server.port()));
    ProcessBuilder shell = new ProcessBuilder("sh", "-ec", script).directory(backup.toFile());
    shell.environment().putAll(server.settings());
    shell.environment().merge("PATH", bin.toString(), (path, first) -> first + ":" + path);
    Finished.run(shell, "").succeeded();
  }
}
