package dev.countersign.it.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FakeIssuer;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Server;
import dev.countersign.protocol.Json;
import dev.countersign.stack.postgres.Postgres;
import dev.countersign.stack.process.Supervisor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Saves this version's fixture: {@code mvn verify -Dtest=None -Dit.test=SaveRelease
 * -Drelease=VERSION}.
 */
@FullSuite
class SaveRelease {
  @Test
  void save(@TempDir Path folder) throws IOException {
    String version = System.getProperty("release", "");
    Needs.that(!version.isEmpty(), "-Drelease does not name a version");
    SavedRelease saved =
        new SavedRelease(
            Files.createDirectory(Files.createDirectories(SavedRelease.ALL).resolve(version)));
    Path bin = Path.of(Finished.run(Needs.program("pg_config"), "--bindir").succeeded().strip());
    Files.createSymbolicLink(
        Files.createDirectory(folder.resolve("postgres")).resolve("programs"), bin.getParent());
    Backend minio = Backend.minio();
    try (Supervisor supervisor = new Supervisor(folder);
        FakeIssuer issuer = new FakeIssuer();
        Cp cp = Cp.create().with("COUNTERSIGN_MAX_LIFETIME_SECONDS", SavedPeople.TOKEN_LIFETIME);
        Acp acp = SavedRelease.acpAtItsUrl().with(issuer.settings(SavedPeople.ISSUER_LABEL))) {
      Postgres postgres = Postgres.start(folder.resolve("postgres"), supervisor);
      cp.with(minio.settings("SAVED", SavedBuckets.ACCOUNT));
      cp.onDatabase(postgres.database("cp")).launch();
      acp.onDatabase(postgres.database("acp")).start();
      ObjectNode facts = Json.object();
      Account account = fill(cp.start(), fill(acp, facts), facts);
      SavedPeople.fill(acp, cp, account, issuer, facts);
      SavedUploads.fill(cp.newAccount(SavedUploads.LOCAL_ACCOUNT), facts);
      SavedUploads.fill(cp.newAccount(SavedBuckets.ACCOUNT), facts);
      try (SavedBuckets buckets = new SavedBuckets(minio, cp)) {
        buckets.saveTo(saved.buckets());
      }
      for (Map.Entry<String, Server<?>> service :
          Map.<String, Server<?>>of("cp", cp, "acp", acp).entrySet()) {
        Server<?> server = service.getValue();
        server.stop();
        ProcessBuilder dump =
            new ProcessBuilder(
                bin.resolve("pg_dump").toString(),
                "--inserts",
                "--no-owner",
                "--no-acl",
                "--username",
                server.setting("COUNTERSIGN_DB_USER"),
                server.setting("COUNTERSIGN_DB_URL"));
        dump.environment().put("PGPASSWORD", server.setting("COUNTERSIGN_DB_PASSWORD"));
        Files.writeString(
            saved.dump(service.getKey()),
            Finished.run(dump, "")
                .succeeded()
                .replaceAll("(?m)^(--|\\\\).*\n", "")
                .replaceAll("\n+", "\n"));
      }
      SavedRelease.copyFiles(cp.dataDir(), saved.data());
      Files.writeString(saved.acpKey(), acp.signingKey().toPem());
      Files.writeString(saved.facts(), facts.toPrettyString() + "\n");
    }
  }

  private static Policy fill(Acp acp, ObjectNode facts) {
    Http.json(
            acp.admin().http(),
            Map.of(
                "password",
                SavedRelease.PASSWORD,
                "groups",
                List.of("finance"),
                "attributes",
                Map.of("desk", "4B")))
        .put("/users/alice")
        .then()
        .statusCode(201);
    Policy policy = acp.newPolicy(Map.of("everyone", true, "level", 1));
    policy.edit(
        Map.of("groups", List.of("finance"), "when", "user.attributes.desk == '4B'", "level", 2));
    facts
        .put("policy", policy.uri())
        .put(
            "api_key",
            Http.json(acp.admin().http(), Map.of("name", "backup"))
                .post("/users/alice/keys")
                .<String>path("key"));
    return policy;
  }

  private static Account fill(Cp cp, Policy policy, ObjectNode facts) {
    Account account = cp.newAccount("acme");
    account.put("/c/part1", "one, ");
    account.put("/c/part2", "two");
    account
        .asOwner()
        .contentType("text/csv")
        .header("X-Object-Meta-Year", "2026")
        .body("a,b".getBytes(UTF_8))
        .put(account.path("/c/dir/%C3%A9.csv"))
        .then()
        .statusCode(201);
    account
        .asOwner()
        .body("[{\"path\": \"/c/part1\"}, {\"path\": \"/c/part2\"}]")
        .put(account.path("/c/static?multipart-manifest=put"))
        .then()
        .statusCode(201);
    account
        .asOwner()
        .header("X-Object-Manifest", "c/part")
        .body("")
        .put(account.path("/c/dynamic"))
        .then()
        .statusCode(201);
    account
        .asOwner()
        .header("X-Container-Meta-Quota-Count", "99")
        .post(account.path("/c"))
        .then()
        .statusCode(204);
    account
        .asOwner()
        .body(
            "<propertyupdate xmlns='DAV:'><set><prop><colour xmlns='x:'>teal</colour></prop></set></propertyupdate>")
        .request("PROPPATCH", "/dav/acme/c/part1")
        .then()
        .statusCode(207);
    account.guard("/c", policy.allows("read list", 2));
    facts.put("owner_key", account.owner().key());
    return account;
  }
}
