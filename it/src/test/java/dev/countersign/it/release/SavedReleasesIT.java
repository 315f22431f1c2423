package dev.countersign.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Checksums;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Server;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.SigningKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every later version opens whole what a release stored. A saved release is never edited. */
class SavedReleasesIT {
  /** It holds all that the earlier ones do, and more. */
  private static final SavedRelease FULLEST =
      new SavedRelease(SavedRelease.ALL.resolve("0.1.0-uploads"));

  static Stream<SavedRelease> releases() throws IOException {
    try (Stream<Path> folders = Files.list(SavedRelease.ALL)) {
      return folders.map(SavedRelease::new).toList().stream();
    }
  }

  static Stream<SavedRelease> otherReleases() throws IOException {
    return releases().filter(saved -> !saved.equals(FULLEST));
  }

  static Stream<SavedRelease> releasesWithBuckets() throws IOException {
    return releases().filter(saved -> Files.exists(saved.buckets()));
  }

  @Test
  void usersPoliciesGuardsObjectsAndUploadsAreAllThere() throws IOException, SQLException {
    checkAllIsThere(FULLEST);
  }

  @FullSuite
  @ParameterizedTest
  @MethodSource("otherReleases")
  void soAreThoseOfEveryOtherFixture(SavedRelease saved) throws IOException, SQLException {
    checkAllIsThere(saved);
  }

  @FullSuite
  @ParameterizedTest
  @MethodSource("releasesWithBuckets")
  void whatWasWrittenToAnS3BackendIsThere(SavedRelease saved) throws IOException, SQLException {
    Backend minio = Backend.minio();
    try (Cp cp = Cp.create().with(minio.settings("SAVED", SavedBuckets.ACCOUNT))) {
      restore(cp, saved.dump("cp"));
      SavedRelease.copyFiles(saved.data(), cp.dataDir());
      SavedUploads.renew(cp);
      try (SavedBuckets buckets = new SavedBuckets(minio, cp)) {
        buckets.restoreFrom(saved.buckets());
        SavedUploads.check(
            cp.start(), SavedBuckets.ACCOUNT, Json.parse(Files.readAllBytes(saved.facts())));
      }
    }
  }

  private static void checkAllIsThere(SavedRelease saved) throws IOException, SQLException {
    JsonNode facts = Json.parse(Files.readAllBytes(saved.facts()));
    try (Cp cp = Cp.create();
        Acp acp =
            SavedRelease.acpAtItsUrl()
                .with("COUNTERSIGN_SIGNING_KEY_FILE", "")
                .withKey(SigningKey.parse(Files.readString(saved.acpKey())))) {
      restore(cp, saved.dump("cp"));
      restore(acp, saved.dump("acp"));
      SavedRelease.copyFiles(saved.data(), cp.dataDir());
      SavedUploads.renew(cp);
      cp.launch();
      Policy policy = new Policy(acp.start(), acp.admin(), facts.path("policy").asText());

      String token =
          cp.start()
              .token(
                  new AcpUser(acp, "alice", SavedRelease.PASSWORD),
                  policy,
                  "read",
                  "/v1/acme/c/static");
      assertThat(cp.withTokens(token).get("/v1/acme/c?format=plain").asString().lines())
          .containsExactly("dir/é.csv", "dynamic", "part1", "part2", "static");
      assertThat(List.of("static", "dynamic"))
          .allSatisfy(
              name ->
                  assertThat(cp.withTokens(token).get("/v1/acme/c/" + name).asString())
                      .isEqualTo("one, two"));
      cp.withTokens(token)
          .get("/v1/acme/c/dir/%C3%A9.csv")
          .then()
          .contentType("text/csv")
          .header("X-Object-Meta-Year", "2026")
          .header("ETag", Checksums.md5("a,b"));
      cp.withTokens(token)
          .head("/v1/acme/c")
          .then()
          .header("X-Container-Object-Count", "5")
          .header("X-Container-Meta-Quota-Count", "99");
      cp.withTokens(token).delete("/v1/acme/c/part1").then().statusCode(403);
      assertThat(cp.withTokens(token).request("PROPFIND", "/dav/acme/c/part1").asString())
          .contains("teal");
      boolean hasUploads = SavedUploads.isIn(facts, SavedUploads.LOCAL_ACCOUNT);
      assertThat(cp.asOperator().post("/admin/scrub").asString())
          .contains("\"checked\":" + (hasUploads ? 7 : 5), "\"damaged\":[]");
      cp.http()
          .header("X-Auth-User", "acme:owner")
          .header("X-Auth-Key", facts.path("owner_key").asText())
          .get("/auth/v1.0")
          .then()
          .statusCode(200);

      acp.withSession(facts.path("api_key").asText()).get("/sessions/self").then().statusCode(200);
      assertThat(acp.admin().http().get(policy.path() + "/revisions/1").asString())
          .contains("everyone");
      assertThat(acp.admin().http().get("/audit?event=policy.update").asString())
          .contains(policy.uri());
      if (facts.has("totp_seed")) {
        SavedPeople.check(acp, cp, facts);
      }
      if (hasUploads) {
        SavedUploads.check(cp, SavedUploads.LOCAL_ACCOUNT, facts);
      }
      checkObjectsAreNullVersions(
          new Account(cp, "acme", cp.signIn("acme:owner", facts.path("owner_key").asText())));
    }
  }

  private static void checkObjectsAreNullVersions(Account account) {
    String object = account.path("/c/dir/%C3%A9.csv");
    account
        .asOwner()
        .header("X-Versions-Enabled", "true")
        .post(account.path("/c"))
        .then()
        .statusCode(204);
    account.asOwner().delete(object).then().statusCode(204);

    account.asOwner().get(object).then().statusCode(404);
    assertThat(account.asOwner().get(object + "?version-id=null").asString()).isEqualTo("a,b");
  }

  private static void restore(Server<?> server, Path dump) throws IOException, SQLException {
    try (Connection connection = server.database().connect();
        Statement statement = connection.createStatement()) {
      statement.execute(Files.readString(dump));
    }
  }
}
