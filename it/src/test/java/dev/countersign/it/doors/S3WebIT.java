package dev.countersign.it.doors;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.PostForm;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.protocol.PercentCoding;
import io.restassured.response.Response;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;

/** The ways in which the web reaches the S3 door: host names, links, CORS and forms. */
class S3WebIT {
  private static final String APP = "https://app.example";
  private static final String ALLOW_ORIGIN = "Access-Control-Allow-Origin";
  private static final String ANY_KEY = "['starts-with', '$key', '']";

  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  private final String object = account.put("/docs/o", "hello");
  private final String bucket = "/s3/" + account.name() + "/docs";
  private final S3Door owner = S3Door.ofOwner(account);

  @Test
  void aBucketHasAHostNameOnlyUnderAConfiguredDomain() {
    assertThat(putAt("docs.s3.test", "/new").status()).isEqualTo(200);
    assertThat(account.asOwner().get(account.path("/docs/new")).asString()).isEqualTo("data");

    for (String path : List.of("/key", "/s3/" + account.name() + "/key")) {
      assertThat(putAt("docs.elsewhere.test", path).body()).contains("CreateBucketConfiguration");
    }
    assertThat(putAt("alias.elsewhere.test", bucket + "/in-path-style").status()).isEqualTo(200);
    assertThat(account.asOwner().get(account.path("")).asString()).isEqualTo("docs\n");
  }

  @Test
  void anUnsignedRequestGetsWhatAGuardMakesPublic() {
    String host = "docs." + account.name() + ".tenants.test";
    assertThat(sendTo(host, "GET /o", List.of(), "").status()).isEqualTo(403);
    Http.json(account.asOwner(), Map.of("public", List.of("read"))).put(account.guardPath("/docs"));

    assertThat(sendTo(host, "GET /o", List.of(), "").body()).isEqualTo("hello");
    assertThat(cp.http().get(bucket + "/o").asString()).isEqualTo("hello");
    cp.http().get(bucket).then().statusCode(403);
    cp.http().get(bucket + "?cors").then().statusCode(403);
    cp.http().get(bucket + "/o?response-content-type=text/html").then().statusCode(400);
    cp.http().body("<Delete/>").post(bucket + "?delete").then().statusCode(403);
    assertThat(sendTo("docs.s3.test", "GET /o", List.of(), "").body()).contains("its account");
    assertThat(sendTo(host, "GET /healthcheck", List.of(), "").body()).contains("NoSuchKey");
  }

  @Test
  void aLinkOfVersion2WorksAtBothEndpointsForItsOneRequest() {
    String query = linkV2("GET", "/docs/o");

    assertThat(cp.http().get("/docs/o" + query).asString()).isEqualTo("hello");
    assertThat(cp.http().get(bucket + "/o" + query).asString()).isEqualTo("hello");
    cp.http().get(bucket + "/o" + query + "&attributes").then().statusCode(403);
    cp.http().delete(bucket + "/o" + query).then().statusCode(403);
    cp.http().get(object).then().statusCode(401);
  }

  @Test
  void corsRulesAnswerPreflightsAndExposeAnswersAndErrors() {
    String link = "/docs/o" + linkV2("GET", "/docs/o");
    preflight(link, APP, "GET").then().statusCode(403);
    assertThat(allowApp().status()).isEqualTo(200);

    for (String target : List.of(link, bucket + "/o")) {
      preflight(target, APP, "GET")
          .then()
          .statusCode(200)
          .header(ALLOW_ORIGIN, APP)
          .header("Access-Control-Allow-Headers", "range");
      preflight(target, APP, "DELETE").then().statusCode(403);
      preflight(target, "https://other.example", "GET").then().statusCode(403);
    }
    Response answer = cp.http().header("Origin", APP).get(link);
    answer.then().statusCode(200).header(ALLOW_ORIGIN, APP).header("Vary", "Origin");
    assertThat(answer.header("Access-Control-Allow-Credentials")).isNull();
    cp.http()
        .header("Origin", APP)
        .get(link + "x")
        .then()
        .statusCode(403)
        .header(ALLOW_ORIGIN, APP);
    assertThat(cp.http().header("Origin", "https://other.example").get(link).header(ALLOW_ORIGIN))
        .isNull();
    for (String door : List.of(object, "/files/" + account.name() + "/docs/o")) {
      assertThat(preflight(door, APP, "GET").header(ALLOW_ORIGIN)).as(door).isNull();
    }
  }

  @Test
  void corsRulesEndWithTheirBucket() {
    allowApp();
    assertThat(owners("GET", "/docs?cors", "").body()).contains(APP);

    account.asOwner().delete(object);
    account.asOwner().delete(account.path("/docs")).then().statusCode(204);
    account.container("docs");

    assertThat(owners("GET", "/docs?cors", "").body()).contains("NoSuchCORSConfiguration");
  }

  @Test
  void aFormStoresItsFileAndAnswersAsItAsks() {
    allowApp();
    String content = "0123456789\r\n--edg".repeat(20_000);
    PostForm form =
        PostForm.signed(
                owner,
                "docs",
                ANY_KEY,
                "{'x-amz-meta-by': 'form'}",
                "['starts-with', '$success_action_status', '']",
                "['starts-with', '$success_action_redirect', '']")
            .with("key", "up/${filename}")
            .with("x-amz-meta-by", "form");

    RawHttp.Answer plain = form.send(cp, "/docs", content, "Origin: " + APP);
    assertThat(plain.status()).isEqualTo(204);
    assertThat(plain.header(ALLOW_ORIGIN)).isEqualTo(APP);
    assertThat(plain.header("Location")).isEqualTo(cp.url() + "/docs/up/a.txt");
    Response stored = account.asOwner().get(account.path("/docs/up/a.txt"));
    assertThat(stored.asString().equals(content)).as("the same content").isTrue();
    assertThat(stored.header("X-Object-Meta-By")).isEqualTo("form");

    assertThat(form.with("success_action_status", "201").send(cp, bucket, "").body())
        .contains("<Key>up/a.txt</Key>");
    RawHttp.Answer redirect = form.with("success_action_redirect", APP).send(cp, bucket, "x");
    assertThat(redirect.status()).isEqualTo(303);
    assertThat(redirect.header("Location")).startsWith(APP + "?bucket=docs&key=up%2Fa.txt&etag=");
  }

  @Test
  void aFormThatBreaksItsPolicyStoresNothing() {
    PostForm form =
        PostForm.signed(owner, "docs", "{'key': 'o'}", "['content-length-range', 2, 100000]")
            .with("key", "o");

    assertThat(form.send(cp, bucket, "x").body()).contains("EntityTooSmall");
    assertThat(form.send(cp, bucket, "x".repeat(100_001)).body()).contains("EntityTooLarge");
    assertThat(form.with("key", "p").send(cp, bucket, "xx").body()).contains("condition on key");
    assertThat(form.with("signature", "x").send(cp, bucket, "xx").body())
        .contains("SignatureDoesNotMatch");
    assertThat(form.with("x-amz-checksum-crc32", "AAAAAA==").send(cp, bucket, "xx").body())
        .contains("BadDigest");
    assertThat(account.asOwner().get(account.path("/docs")).asString()).isEqualTo("o\n");
    assertThat(account.asOwner().get(object).asString()).isEqualTo("hello");
  }

  @Test
  void aFormCanDoNoMoreThanItsSignerAndOnlyInItsAccount() {
    Consumer writer = Consumer.of(account, "/docs/in/", "write");
    Response issued = writer.http().post("/tokens/self/s3-credentials?account=" + account.name());
    S3Door door =
        new S3Door(
            owner.endpoint(),
            AwsSessionCredentials.create(
                issued.path("AccessKeyId"),
                issued.path("SecretAccessKey"),
                issued.path("SessionToken")));
    Account other = cp.newAccount();
    other.container("docs");
    other.guard("/docs", writer.policy().allows("write", 1));
    PostForm form = PostForm.signed(door, "docs", ANY_KEY).with("key", "in/x");

    assertThat(form.send(cp, bucket, "x").status()).isEqualTo(204);
    assertThat(form.with("key", "o").send(cp, bucket, "x").status()).isEqualTo(403);
    assertThat(form.send(cp, "/s3/" + other.name() + "/docs", "x").body())
        .contains("does not cover the account");
  }

  private RawHttp.Answer allowApp() {
    return owners(
        "PUT",
        "/docs?cors",
        """
        <CORSConfiguration><CORSRule>
          <AllowedOrigin>%s</AllowedOrigin><AllowedHeader>*</AllowedHeader>
          <AllowedMethod>GET</AllowedMethod><AllowedMethod>POST</AllowedMethod>
        </CORSRule></CORSConfiguration>"""
            .formatted(APP));
  }

  private RawHttp.Answer owners(String method, String target, String body) {
    return Signed.of(cp, owner, method, target, Map.of(), body).send();
  }

  private Response preflight(String target, String origin, String method) {
    return cp.http()
        .header("Origin", origin)
        .header("Access-Control-Request-Method", method)
        .header("Access-Control-Request-Headers", "Range")
        .options(target);
  }

  private String linkV2(String method, String resource) {
    long expires = Instant.now().getEpochSecond() + 600;
    String token = owner.credentials().sessionToken();
    String signed =
        "%s\n\n\n%d\nx-amz-security-token:%s\n%s".formatted(method, expires, token, resource);
    return "?AWSAccessKeyId=%s&Expires=%d&x-amz-security-token=%s&Signature=%s"
        .formatted(
            owner.credentials().accessKeyId(),
            expires,
            PercentCoding.encode(token),
            PercentCoding.encode(PostForm.signV2(owner, signed)));
  }

  /** The request is signed for this host, and sent to the CP's own address. */
  private RawHttp.Answer putAt(String host, String path) {
    S3Door door = new S3Door(URI.create("https://" + host), owner.credentials());
    Signed put = Signed.of(cp, door, "PUT", path, Map.of(), "data");
    return sendTo(host, put.line(), put.headers(), put.body());
  }

  private RawHttp.Answer sendTo(String host, String line, List<String> headers, String body) {
    try (RawHttp http = cp.raw()) {
      http.send(line + " HTTP/1.1\r\nHost: " + host + "\r\n");
      headers.forEach(header -> http.send(header + "\r\n"));
      return http.send("\r\n" + body).read();
    }
  }
}
