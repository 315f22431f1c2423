package dev.countersign.it.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Dialog;
import com.microsoft.playwright.Download;
import com.microsoft.playwright.options.FilePayload;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Stores;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.JsonInput;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The CP's pages. It shares its host with the ACP here, so their cookies must not clash. */
@FullSuite
class FilesIT {
  private static final String AWKWARD = "<img src=x onerror=alert(1)> \"&' 100%.txt";

  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  private final String files = cp.url() + "/files/" + account.name();
  private final Person person = new Person();

  @AfterEach
  void leave() {
    person.close();
  }

  @ParameterizedTest
  @EnumSource(Stores.Kind.class)
  void anOwnerMakesUploadsRenamesDownloadsAndDeletes(Stores.Kind store) throws IOException {
    Account on = Stores.account(store);
    String container = Testbed.unique("c");
    person
        .signInAsOwner(on)
        .fill("name", container)
        .click("Make")
        .sees("Made " + container)
        .open(on.cp().url() + "/files/" + on.name() + "/" + container + "/")
        .sees("Nothing here yet")
        .fill("name", "plans")
        .click("Make")
        .click("plans")
        .sees("Drop the first file");
    person.page.waitForLoadState();
    person.page.evaluate(
        """
        name => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File(['<b>dropped</b>'], name, {type: 'text/plain'}));
          document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));
        }""",
        AWKWARD);
    person.click(AWKWARD).sees("<b>dropped</b>");

    Download download = person.page.waitForDownload(() -> person.click("Download"));
    assertThat(Files.readString(download.path())).isEqualTo("<b>dropped</b>");
    person
        .click(container)
        .click("Rename plans")
        .fill("name", "a/b")
        .click("Rename")
        .sees("cannot be empty")
        .fill("name", "é done")
        .click("Rename")
        .sees("Renamed to é done");
    assertThat(on.asOwner().get(on.path("/" + container)).asString().lines())
        .containsExactly("é done/", "é done/" + AWKWARD);
    person
        .click("Delete é done")
        .sees("Everything in this folder")
        .click("Delete")
        .sees("Nothing here yet");
  }

  @Test
  void anUploadAsksBeforeItReplacesAndALongFolderHasPages() {
    account.put("/c/f100", "old");
    try (RawHttp http = cp.raw()) {
      IntStream.range(101, 201)
          .forEach(
              i ->
                  http.head(
                          "PUT " + account.path("/c/f" + i),
                          "X-Auth-Token: " + account.owner().session(),
                          "Content-Length: 0")
                      .read());
    }
    FilePayload file = new FilePayload("f100", "text/plain", "newer".getBytes(UTF_8));
    person.signInAsOwner(account).click("c").sees("f199").page.waitForLoadState();
    person.page.setInputFiles("input[type=file]", file);
    person.sees("the file that is here was kept").page.onDialog(Dialog::accept);
    person.page.setInputFiles("input[type=file]", file);
    person.sees("Uploaded");
    assertThat(account.asOwner().get(account.path("/c/f100")).asString()).isEqualTo("newer");

    assertThat(person.text()).doesNotContain("f200");
    person.click("Next page").sees("f200").click("Copy link to f200").sees("Copied");
    assertThat(person.clipboard()).isEqualTo(files + "/c/f200");
  }

  @Test
  void aConsumerSeesOnlyTheActionsOfItsLevel() {
    account.put("/reports/2026/plan.txt", "plan");
    account.put("/reports/Board%20minutes.txt", "The books balance.\n".repeat(400));
    account.put("/reports/q3.csv", "revenue,12\ncosts,7\n");
    Consumer reader =
        Consumer.of(account, "/reports", "read list")
            .also("/reports/q3.csv", "delete")
            .also("/inbox", "write");
    account.container("inbox");

    person.open(files + "/reports/").signIn(reader.user());
    person.page.getByText("Allow this site?").or(person.page.getByText("q3.csv")).first().waitFor();
    if (person.text().contains("Allow this site?")) {
      person.click("Allow");
    }
    person.sees("q3.csv").looksRight("folder-as-guest");
    assertThat(person.text())
        .containsOnlyOnce("Delete")
        .doesNotContain("Rename", "choose files", "New folder", "Who has access");
    person.open(files + "/reports/2026/plan.txt?delete").sees("No access");
    person.open(files + "/reports/?guard").sees("No access");
    person
        .open(files + "/inbox/")
        .sees("You can hand in files here")
        .looksRight("inbox")
        .page
        .setInputFiles("input[type=file]", new FilePayload("mine", "text/plain", new byte[3]));
    person.sees("Uploaded").open(cp.url()).looksRight("start");

    person
        .signInAsOwner(account)
        .click("reports")
        .sees("Rename")
        .looksRight("folder")
        .click("q3.csv")
        .sees("revenue")
        .looksRight("file")
        .click("Rename")
        .sees("New name")
        .looksRight("rename")
        .open(files + "/reports/q3.csv?delete")
        .looksRight("delete")
        .click("Usage")
        .sees("objects")
        .looksRight("usage");
  }

  @Test
  void anOwnerEditsAGuardAsAGridAndSeesWhichDecides() {
    account.put("/c/dir/o", "x");
    Policy policy = Acp.shared().newPolicy();
    person
        .signInAsOwner(account)
        .click("Guards")
        .sees("No guards yet")
        .fill("name", "c")
        .click("Look up")
        .fill("0.policy", policy.uri())
        .fill("0.keys", "not a key")
        .fill("0.columns", "1, 7")
        .click("Show")
        .field("0.write.7")
        .check();
    person.field("0.delete.nobody").check();
    person
        .click("Save guard")
        .sees("The key must be pasted")
        .looksRight("guard-error")
        .fill("0.keys", Acp.shared().key().toJwk().toString())
        .click("Save guard")
        .sees("Saved");

    assertThat(
            Guard.fromJson(
                    JsonInput.parse(account.asOwner().get(account.guardPath("/c")).asString()))
                .rules())
        .containsExactly(
            policy.allows(
                Map.of(
                    "read",
                    List.of(1),
                    "list",
                    List.of(1),
                    "write",
                    List.of(7),
                    "delete",
                    List.of())));
    account.guard("/c/dir/", policy.allows("read", 4));
    person
        .click("Guards")
        .sees("/c/dir/")
        .looksRight("guards")
        .fill("name", "c/dir/o")
        .click("Look up")
        .sees("Give it a guard")
        .looksRight("guard");
    assertThat(person.page.locator("#deciders tbody tr").allInnerTexts())
        .map(row -> row.replaceAll("\\s+", " ").replaceFirst(" under.*", ""))
        .containsExactly(
            "read /c/dir/ Level 4", "list /c Level 1", "write /c Level 7", "delete /c Nobody");
  }

  @Test
  void anUploadedPageRunsNoScriptThroughAnyDoor() {
    Map<String, String> pages =
        Map.of(
            "a.html",
            "<p>inert</p><script>document.querySelector('p').textContent='ran'</script>",
            "a.svg",
            "<svg xmlns='http://www.w3.org/2000/svg'><text>inert</text><script>document.querySelector('text').textContent='ran'</script></svg>");
    account.container("c");
    person
        .signInAsOwner(account)
        .page
        .setExtraHTTPHeaders(Map.of("X-Auth-Token", account.owner().session()));
    pages.forEach(
        (name, content) -> {
          account
              .asOwner()
              .contentType(name.endsWith("svg") ? "image/svg+xml" : "text/html")
              .body(content.getBytes(UTF_8))
              .put(account.path("/c/" + name))
              .then()
              .statusCode(201);
          String presigned =
              S3Door.ofOwner(account)
                  .presigner()
                  .presignGetObject(
                      sign ->
                          sign.signatureDuration(Duration.ofMinutes(1))
                              .getObjectRequest(get -> get.bucket("c").key(name)))
                  .url()
                  .toString();
          for (String url :
              List.of(
                  files + "/c/" + name + "?raw",
                  cp.url() + account.path("/c/" + name),
                  cp.url() + "/dav/" + account.name() + "/c/" + name,
                  presigned)) {
            assertThat(person.open(url).page.locator("p, text").textContent())
                .as(url)
                .isEqualTo("inert");
          }
        });
  }

  @Test
  void aChangeNeedsThePagesOwnToken() {
    account.put("/c/o", "kept");
    person.signInAsOwner(account);
    String cookies =
        person.page.context().cookies().stream()
            .map(cookie -> cookie.name + "=" + cookie.value)
            .collect(Collectors.joining("; "));
    String csrf = person.page.locator("[name=csrf]").first().inputValue();
    String target = "/files/" + account.name() + "/c/o";

    cp.http()
        .header("Cookie", cookies)
        .body("csrf=wrong")
        .post(target + "?delete")
        .then()
        .statusCode(403);
    cp.http()
        .header("Cookie", cookies)
        .header("Sec-Fetch-Site", "same-site")
        .body("csrf=" + csrf)
        .post(target + "?delete")
        .then()
        .statusCode(403);
    cp.http().header("Cookie", cookies).body("replaced").put(target).then().statusCode(403);
    cp.http().header("Cookie", cookies).delete(account.path("/c/o")).then().statusCode(401);
    assertThat(account.asOwner().get(account.path("/c/o")).asString()).isEqualTo("kept");

    person.click("Sign out").sees("signed out");
    cp.http().header("Cookie", cookies).get(target + "?raw").then().statusCode(401);
  }
}
