package dev.countersign.it.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.browser.Person;
import dev.countersign.it.stores.S3Peer;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Slapd;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * Follows the README and each guide in the unpacked release. Each test also passes alone; the order
 * only lets the first three share one stack.
 */
@FullSuite
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class GuidesIT {
  private static final String LINK = "<(https://[^>]+)>";

  private static Reader reader;

  @BeforeAll
  static void unpack(@TempDir Path folder) throws IOException {
    reader = new Reader(folder);
  }

  @BeforeEach
  void openTerminal() throws IOException {
    reader.openNewTerminal();
  }

  @AfterAll
  static void stop() {
    reader.close();
  }

  @Test
  @Order(1)
  void theReadmeEndsWithTheFileInABrowser() throws IOException {
    Guide readme = Guide.at("README.md").before("Test it");
    try (Person alice = Person.whoseBrowserChecksCertificates()) {
      reader.follow(readme);

      alice
          .openDespiteWarning(reader.onFreePorts(readme.find(LINK)), readme.find("warns \"(.*?)\""))
          .signIn(
              readme.find("Sign in as `(.*?)`"), reader.read(readme.find("password in `(.*?)`")))
          .click(readme.find("Choose \\*\\*(\\w+)\\*\\*\\. The browser shows"))
          .sees("north,1840000,1215000");
    }
  }

  @Test
  @Order(2)
  void shareAFolder() throws IOException {
    Guide guide = Guide.at("docs/guides/share-a-folder.md");
    try (Person dana = new Person()) {
      reader.follow(guide.before("Stop sharing"));
      dana.open(reader.onFreePorts(guide.find(LINK)))
          .signIn("dana", guide.find("echo '(.*?)' \\| ./countersign user add"))
          .click("Allow")
          .sees("roadmap.txt");
      reader.follow(guide.from("Stop sharing"));
    }
  }

  @Test
  @Order(3)
  void moveToAnotherProvider() throws IOException {
    Guide guide = Guide.at("docs/guides/move-to-another-provider.md");

    reader.follow(guide);

    String revisions =
        reader.run(
            "./countersign policy history --as owner \"$COUNTERSIGN_ACP$(cat .countersign/demo/policy)\"");
    assertThat(revisions).as("the policy's revisions").matches(" +1 .* admin\n");
  }

  @Test
  @Order(4)
  void connectADirectory() throws IOException {
    Slapd directory = new Slapd();
    try {
      directory.addGroup("accounting", directory.addUser("erin"));
      directory.addUser("frank");
      Map<String, String> real = directory.settings("CORP", true);

      reader.follow(
          Guide.at("docs/guides/connect-a-directory.md")
              .with("ldaps://ldap.corp.example", real.get("COUNTERSIGN_LDAP_CORP_URL"))
              .with("/etc/countersign/corp-ca.pem", real.get("COUNTERSIGN_LDAP_CORP_CA_FILE"))
              .with("YOUR-BIND-PASSWORD", real.get("COUNTERSIGN_LDAP_CORP_BIND_PASSWORD")));
    } finally {
      directory.stop();
    }
  }

  @Test
  @Order(5)
  void putItInFrontOfAnExistingBucket() throws IOException {
    Backend minio = Backend.minio();
    String bucket = Testbed.unique("archive");
    Map<String, String> objects =
        Map.of("2025/report.txt", "A good year.\n", "payroll/june.txt", "Salaries\n");
    try (S3Client direct = S3Peer.of(minio)) {
      direct.createBucket(request -> request.bucket(bucket));
      objects.forEach(
          (key, content) ->
              direct.putObject(
                  request -> request.bucket(bucket).key(key), RequestBody.fromString(content)));

      reader.follow(
          Guide.at("docs/guides/existing-bucket.md")
              .with("s3:https://s3.example", minio.url())
              .with("YOUR-ACCESS-KEY", minio.user())
              .with("YOUR-SECRET-KEY", minio.key())
              .with("acme-archive", bucket));

      assertThat(direct.listObjectsV2(request -> request.bucket(bucket)).contents())
          .extracting(object -> object.key())
          .containsExactlyInAnyOrderElementsOf(objects.keySet());
    }
  }
}
