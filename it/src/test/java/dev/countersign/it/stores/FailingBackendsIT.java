package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Stub;
import dev.countersign.it.support.Stub.Answer;
import dev.countersign.stack.host.Ports;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Backends that misbehave, or that sign in in ways which the real peer does not offer. */
@FullSuite
class FailingBackendsIT {
  private static final Stub STUB = new Stub();
  private static final Map<String, Account> ACCOUNTS = new HashMap<>();
  private static Cp cp;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    cp =
        Cp.create()
            .without("COUNTERSIGN_DATA_DIR")
            .with(
                new Backend("swift:" + STUB.url() + "/auth", "user", "backend-key")
                    .settings("V1", "v1"))
            .with("COUNTERSIGN_STORE_V1_TIMEOUT_SECONDS", 2)
            .with(new Backend("s3:" + STUB.url(), "access", "backend-key").settings("S3", "s3"))
            .with(new Backend("s3:" + STUB.url(), "", "").settings("ROLE", "role"))
            .with(
                Map.of(
                    "AWS_EC2_METADATA_DISABLED",
                    "true",
                    "AWS_ROLE_ARN",
                    "arn:role",
                    "AWS_ENDPOINT_URL_STS",
                    STUB.url() + "/sts"))
            .with(
                "AWS_WEB_IDENTITY_TOKEN_FILE",
                Files.writeString(folder.resolve("token"), "web-identity\n"))
            .with(
                new Backend("webdav:" + STUB.url(), "user", "backend-key").settings("RACE", "race"))
            .with(
                new Backend("webdav:http://127.0.0.1:" + Ports.free(), "", "")
                    .settings("DOWN", "down"))
            .start();
  }

  @AfterAll
  static void stop() {
    cp.close();
    STUB.close();
    assertThat(cp.log()).doesNotContain("backend-key", "session-", "web-identity");
  }

  @Test
  void aSessionThatHasEndedIsRenewedUnseen() {
    AtomicInteger sessions = new AtomicInteger(100);
    STUB.answer(
        request ->
            request.target().equals("/auth")
                ? signedIn("session-" + sessions.incrementAndGet())
                : Answer.of(
                    "session-101".equals(request.headers().getFirst("X-Auth-Token")) ? 204 : 401,
                    ""));
    owner("v1").head("/v1/v1").then().statusCode(204);
    assertThat(sessions).hasValue(101);
  }

  @Test
  void onlyKnownHeadersAndNoParametersArePassedOn() {
    swift(request -> Answer.of(201, "", "Etag: " + md5("x"), "X-Backend-Secret: needle"));
    Response answer =
        owner("v1")
            .header("X-Object-Meta-A", "1")
            .header("X-Backend-Replication", "true")
            .header("X-Object-Sysmeta-B", "1")
            .header("X-Timestamp", "1")
            .header("Cookie", "c=1")
            .contentType("a/b")
            .body("x".getBytes(UTF_8))
            .put("/v1/v1/c/o?heartbeat=on");

    assertThat(answer.then().statusCode(201).extract().headers().toString())
        .doesNotContain("needle");
    Stub.Seen put = STUB.seen().get(STUB.seen().size() - 1);
    assertThat(put.target()).isEqualTo("/v1/AUTH_p/c/o");
    assertThat(put.headers().keySet())
        .containsExactlyInAnyOrder(
            "Host", "Content-length", "Content-type", "X-auth-token", "X-object-meta-a");
  }

  @Test
  void eachKindOfOutageHasItsStatusAndOnlyReadsAreRepeated() {
    owner("down").get("/v1/down/c/o").then().statusCode(503);
    owner("none").get("/v1/none/c/o").then().statusCode(503);
    swift(request -> null);
    owner("v1").get("/v1/v1/c/o").then().statusCode(504);
    swift(request -> Answer.of(403, "backend-key is wrong"));
    assertThat(owner("v1").get("/v1/v1/c/o").then().statusCode(502).extract().asString())
        .doesNotContain("backend-key");

    swift(request -> Answer.of(503, ""));
    owner("v1").get("/v1/v1/c/o").then().statusCode(503);
    owner("v1").delete("/v1/v1/c/o").then().statusCode(503);
    assertThat(STUB.seen())
        .extracting(Stub.Seen::method)
        .containsExactly("HEAD", "HEAD", "HEAD", "DELETE");
  }

  @Test
  void aDownloadThatBreaksOffLooksBroken() {
    swift(
        request -> Answer.of(200, "x".repeat(1 << 20), "Etag: e", "Content-Length: " + (2 << 20)));
    owner("v1");
    try (Owner raw = new Owner(ACCOUNTS.get("v1"))) {
      assertThatThrownBy(() -> raw.read("/c/o")).hasRootCauseInstanceOf(IOException.class);
    }
  }

  @Test
  void anErrorInsideS3sOkFailsTheCopyWhichMovesNoBytes() {
    STUB.answer(
        request ->
            request.target().contains("list-type")
                ? Answer.of(
                    200, "<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>")
                : request.method().equals("PUT")
                    ? Answer.of(
                        200, "\n <?xml version=\"1.0\"?><Error><Code>InternalError</Code></Error>")
                    : Answer.of(
                        200,
                        "",
                        "ETag: \"" + md5("x") + "\"",
                        "Content-Length: 1",
                        "Content-Type: a/b"));
    owner("s3")
        .header("Destination", "/bucket/copy")
        .request("COPY", "/v1/s3/bucket/o")
        .then()
        .statusCode(503);
    assertThat(STUB.seen())
        .noneMatch(
            request -> request.method().equals("GET") && request.target().equals("/bucket/o"))
        .anyMatch(request -> "/bucket/o".equals(request.headers().getFirst("x-amz-copy-source")));
  }

  @Test
  void aWebIdentityIsTradedForKeys() {
    STUB.answer(
        request ->
            Answer.of(
                200,
                !request.target().equals("/sts")
                    ? "<ListAllMyBucketsResult/>"
                    : "<R><AssumeRoleWithWebIdentityResult><Credentials><AccessKeyId>ASIA1</AccessKeyId><SecretAccessKey>backend-key</SecretAccessKey>"
                        + "<SessionToken>session-s</SessionToken></Credentials></AssumeRoleWithWebIdentityResult></R>"));
    owner("role").get("/v1/role?format=json").then().statusCode(200);
    assertThat(STUB.seen().get(0).body())
        .contains("WebIdentityToken=web-identity", "RoleArn=arn%3Arole");
    assertThat(STUB.seen().get(1).headers().getFirst("Authorization"))
        .contains("Credential=ASIA1/");
    assertThat(STUB.seen().get(1).headers().getFirst("X-Amz-Security-Token"))
        .isEqualTo("session-s");
  }

  @Test
  void aSharesOldHeadersWithItsNewBytesAreNotServed() {
    String response = "<multistatus xmlns='DAV:'>%s</multistatus>";
    String entry =
        "<response><href>%s</href><propstat><status>HTTP/1.1 200 OK</status><prop>%s</prop></propstat></response>";
    String folder = "<resourcetype><collection/></resourcetype>";
    AtomicReference<String> content = new AtomicReference<>("old");
    STUB.answer(
        request -> {
          String now = content.get();
          return switch (request.method() + " " + request.target()) {
            case "PROPFIND /" ->
                Answer.of(
                    207,
                    response.formatted(
                        entry.formatted("/", folder) + entry.formatted("/docs/", folder)));
            case "PROPFIND /docs/o" ->
                Answer.of(
                    207,
                    response.formatted(
                        entry.formatted(
                            "/docs/o",
                            "<getetag>%s</getetag><getcontentlength>%d</getcontentlength>"
                                .formatted(now, now.length()))));
            case "GET /docs/o" -> {
              content.set("newer");
              yield Answer.of(200, "newer".substring(0, now.length()), "ETag: " + now);
            }
            default -> Answer.of(404, "");
          };
        });

    assertThat(owner("race").get("/v1/race/docs/o").asString()).isEqualTo("newer");
  }

  private static void swift(Function<Stub.Seen, Answer> script) {
    STUB.answer(
        request ->
            request.target().equals("/auth") ? signedIn("session-1") : script.apply(request));
  }

  private static Answer signedIn(String token) {
    return Answer.of(
        200, "", "X-Auth-Token: " + token, "X-Storage-Url: " + STUB.url() + "/v1/AUTH_p");
  }

  private static RequestSpecification owner(String account) {
    return ACCOUNTS.computeIfAbsent(account, cp::newAccount).asOwner();
  }
}
