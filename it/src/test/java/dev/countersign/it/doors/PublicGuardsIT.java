package dev.countersign.it.doors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.BareAcp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Visitor;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.Operation;
import io.restassured.response.Response;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Guards with {@code public} and {@code inherit}, at each door and in the guard pages. */
class PublicGuardsIT {
  private static final String PAGE = "<script>alert(document.cookie)</script>";

  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  private final BareAcp acp = BareAcp.create();

  PublicGuardsIT() {
    account.put("/c/closed/o", "closed");
    account
        .asOwner()
        .contentType("text/html")
        .body(PAGE.getBytes(UTF_8))
        .put(account.path("/c/page"))
        .then()
        .statusCode(201);
    Http.json(account.asOwner(), Map.of("public", List.of("read")))
        .put(account.guardPath("/c"))
        .then()
        .statusCode(201);
    account.guard("/c/closed/", acp.allowsReading());
  }

  @ParameterizedTest
  @ValueSource(strings = {"/v1/%s/c/%s", "/dav/%s/c/%s", "/s3/%s/c/%s", "/files/%s/c/%s?raw"})
  void aStrangerReadsWhatIsPublicAndNoMore(String door) {
    String path = door.formatted(account.name(), "page");

    Response page = cp.http().get(path);

    assertThat(page.asString()).isEqualTo(PAGE);
    assertThat(page.header("Content-Security-Policy")).as("no script runs").isEqualTo("sandbox");
    assertThat(page.header("X-Content-Type-Options")).isEqualTo("nosniff");
    assertThat(cp.http().get(door.formatted(account.name(), "closed/o")).statusCode())
        .isIn(401, 403);
    assertThat(cp.http().get(door.formatted(account.name(), "")).asString())
        .doesNotContain("closed/");
    assertThat(cp.http().body("new").put(path).statusCode()).isIn(401, 403);
    assertThat(cp.http().delete(path).statusCode()).isIn(401, 403, 405);
  }

  @Test
  void anUnsignedS3RequestLeavesNoToken() {
    cp.http().get("/s3/" + account.name() + "/c/closed/o").then().statusCode(403);

    assertThat(cp.database().run("select hash from tokens where policy = ?", acp.policy()))
        .isEmpty();
  }

  @Test
  void publicTrafficIsCountedToTheAccount() {
    cp.http().get(account.path("/c/closed/o")).then().statusCode(401);
    account.asOwner().get(account.path("/c/page")).then().statusCode(200);
    cp.http().get(account.path("/c/page")).then().statusCode(200);
    cp.http().get("/files/" + account.name() + "/c/page?download").then().statusCode(200);

    await()
        .untilAsserted(
            () ->
                assertThat(
                        cp.asOperator()
                            .get("/admin/accounts/" + account.name())
                            .<Map<String, Integer>>path("public_traffic"))
                    .isEqualTo(Map.of("requests", 2, "bytes_out", 2 * PAGE.length())));
  }

  @Test
  void sharingASubfolderShutsOutNobodyWhoHasTheFolderAbove() {
    String file = account.put("/c/closed/sub/o", "shared");
    String above = acp.token(cp, account.path("/c/closed/o"));
    BareAcp guest = BareAcp.create();
    account.guard(
        "/c/closed/sub/",
        new Guard(Guard.Require.ANY, List.of(guest.allowsReading()), Set.of(), true));

    assertThat(Http.challenges(cp.http().get(file)))
        .map(Challenge::policy)
        .containsExactly(guest.policy(), acp.policy());
    cp.withTokens(above).get(file).then().statusCode(200);
    cp.withTokens(guest.token(cp, file)).get(account.path("/c/closed/o")).then().statusCode(401);
  }

  @Test
  void swiftsPublicAclPointsToPublicGuards() {
    Response answer =
        account.asOwner().header("X-Container-Read", ".r:*,.rlistings").post(account.path("/c"));

    assertThat(answer.statusCode()).isEqualTo(400);
    assertThat(answer.asString()).contains("--public read");
  }

  @Test
  @FullSuite
  void theGuardPagesShowAndKeepBoth() {
    Visitor owner = new Visitor(cp).signIn(account.owner());
    String files = "/files/" + account.name();
    String form =
        owner.emptyForm() + "&do=save&0.policy=&0.keys=&0.read.1=on&public.list=on&inherit=on";
    account.guard(
        "/c/closed/o", new Guard(Guard.Require.ANY, List.of(acp.allowsReading()), Set.of(), true));

    assertThat(owner.send("POST " + files + "/c/closed/?guard", form).status()).isEqualTo(303);

    assertThat(account.asOwner().get(account.guardPath("/c/closed/")).asString())
        .isEqualTo(
            new Guard(Guard.Require.ANY, List.of(), Set.of(Operation.LIST), true)
                .toJson()
                .toString());
    assertThat(owner.send("GET " + files + "/c/closed/?guard", "").body())
        .contains("name=\"public.list\" checked", "name=\"inherit\" checked")
        .doesNotContain("name=\"public.read\" checked");
    assertThat(owner.send("GET " + files + "/c/closed/o?guard", "").body())
        .containsSubsequence(acp.policy(), "inherited", "Anyone, with no sign-in");
    assertThat(owner.send("GET " + files + "/?guards", "").body())
        .contains("Anyone may read", "Anyone may list");
    assertThat(new Visitor(cp).send("GET " + files + "/c/closed/", "").body())
        .contains("/c/closed/o?download");
    await().until(() -> owner.send("GET " + files + "/?usage", "").body().contains("The public"));
  }
}
