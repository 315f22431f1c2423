package dev.countersign.it.stores;

import static dev.countersign.it.support.Checksums.md5;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Stub;
import dev.countersign.it.support.Stub.Answer;
import io.restassured.response.Response;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What AWS and Google document, and faulty listings, which no store here gives on request. */
@FullSuite
class ImitatedS3IT {
  private static final Stub STUB = new Stub();
  private static final String ETAG = "ETag: \"" + md5("x") + "\"";
  private static final String LAST = "<IsTruncated>false</IsTruncated>";
  private static Cp cp;
  private static Account account;
  private static Account named;

  @BeforeAll
  static void start() {
    Backend backend = new Backend("s3:" + STUB.url(), "access", "backend-key");
    cp =
        Cp.create()
            .without("COUNTERSIGN_DATA_DIR")
            .with(backend.settings("ALL", "all"))
            .with(backend.settings("NAMED", "named"))
            .with("COUNTERSIGN_STORE_NAMED_BUCKETS", "mine,gone")
            .start();
    account = cp.newAccount("all");
    named = cp.newAccount("named");
  }

  @AfterAll
  static void stop() {
    cp.close();
    STUB.close();
  }

  @Test
  void aKeyThatMayNotListBucketsIsReadyButAnUnknownKeyIsNot() {
    STUB.answer(request -> error(403, "AccessDenied"));
    await().until(() -> cp.management().get("/health/ready").statusCode() == 200);
    assertThat(get("").then().statusCode(502).extract().asString())
        .contains("COUNTERSIGN_STORE_ALL_BUCKETS");

    STUB.answer(request -> error(403, "InvalidAccessKeyId"));
    await().until(() -> cp.management().get("/health/ready").statusCode() == 503);
  }

  @Test
  void theNamedBucketsThatExistAreTheContainers() {
    STUB.answer(
        request ->
            request.target().startsWith("/mine")
                ? listing(key("o") + LAST)
                : request.target().equals("/gone")
                    ? Answer.of(404, "")
                    : error(403, "AccessDenied"));
    assertThat(named.asOwner().get(named.path("?format=plain")).asString().lines())
        .containsExactly("mine");
  }

  @Test
  void aBucketIsFollowedToItsRegion() {
    STUB.answer(
        request -> {
          if (request.target().equals("/")) {
            return buckets("far");
          }
          return request.headers().getFirst("Authorization").contains("/eu-west-1/")
              ? listing(key("o") + LAST)
              : error(301, "PermanentRedirect", "x-amz-bucket-region: eu-west-1");
        });
    account
        .asOwner()
        .head(account.path(""))
        .then()
        .statusCode(204)
        .header("X-Account-Object-Count", "1");
    assertThat(get("/far").asString().lines()).containsExactly("o");
  }

  @ParameterizedTest
  @CsvSource({"301,PermanentRedirect", "403,AccessDenied"})
  void aBucketOutOfReachFailsAlone(int status, String code) {
    STUB.answer(request -> request.target().equals("/") ? buckets("lost") : error(status, code));
    assertThat(get("").then().statusCode(200).extract().asString().lines()).containsExactly("lost");
    account.asOwner().head(account.path("")).then().statusCode(204);
    get("/lost").then().statusCode(502);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5, 200_000, 17_000_000})
  void everyUploadHasAChecksumAndOutlastsASlowDown(int size) {
    String content = Texts.of("upload", size);
    Set<String> slowed = ConcurrentHashMap.newKeySet();
    Map<String, String> stored = new ConcurrentSkipListMap<>();
    bucket(
        request -> {
          String target = request.target();
          if (!target.startsWith("/bucket/o") || request.method().equals("HEAD")) {
            return Answer.of(404, "");
          }
          if (slowed.add(target)) {
            return error(target.endsWith("?uploadId=u") ? 200 : 503, "SlowDown");
          }
          if (request.method().equals("POST")) {
            return Answer.of(
                200,
                target.contains("uploads")
                    ? "<InitiateMultipartUploadResult><UploadId>u</UploadId></InitiateMultipartUploadResult>"
                    : "<CompleteMultipartUploadResult><ETag>e-3</ETag></CompleteMultipartUploadResult>");
          }
          String checksum =
              Base64.getEncoder().encodeToString(HexFormat.of().parseHex(md5(request.body())));
          if (!checksum.equals(request.headers().getFirst("Content-MD5"))) {
            return error(400, "InvalidRequest");
          }
          stored.put(target, request.body());
          return Answer.of(200, "", ETAG);
        });

    try (Owner raw = new Owner(account)) {
      raw.store("/bucket/o", content);
    }
    assertThat(md5(String.join("", stored.values()))).isEqualTo(md5(content));
  }

  @Test
  void anArchivedObjectSaysSo() {
    bucket(
        request ->
            request.method().equals("HEAD")
                ? Answer.of(200, "", ETAG, "Content-Length: 1", "x-amz-storage-class: GLACIER")
                : error(403, "InvalidObjectState"));
    assertThat(get("/bucket/o").then().statusCode(409).extract().asString()).contains("archived");
    account.asOwner().post(account.path("/bucket/o")).then().statusCode(409);
    account.asOwner().head(account.path("/bucket/o")).then().statusCode(200);
  }

  @Test
  void anObjectOfNoStatedLengthIsNotEmpty() {
    bucket(request -> Answer.of(200, "x", ETAG));
    get("/bucket/o").then().statusCode(502);
  }

  @Test
  void whatIsStoredAsGzipIsReadAsItIsStored() {
    bucket(
        request ->
            "gzip".equals(request.headers().getFirst("Accept-Encoding"))
                ? Answer.of(200, "x", ETAG, "Content-Length: 1", "Content-Encoding: gzip")
                : Answer.of(200, "unpacked", ETAG));
    try (Owner raw = new Owner(account)) {
      RawHttp.Answer read = raw.send("GET", "/bucket/o");
      assertThat(List.of(read.body(), read.header("Content-Encoding")))
          .containsExactly("x", "gzip");
    }
  }

  static Stream<Answer> faultyListings() {
    String more = "<IsTruncated>true</IsTruncated>";
    return Stream.of(
        Answer.of(200, ""),
        Answer.of(200, "<html><body>Welcome</body></html>"),
        Answer.of(200, "<ListBucketResult>" + key("a")),
        listing(key("a")),
        listing(key("a") + more),
        listing(more + "<NextContinuationToken>same</NextContinuationToken>"),
        listing(key("") + LAST),
        listing(key("a").replace(">1<", ">many<") + LAST),
        listing(key("a").replace(">1<", ">-1<") + LAST),
        listing(key("a").replace("2020", "then") + LAST));
  }

  @ParameterizedTest
  @MethodSource("faultyListings")
  void aFaultyListingLooksNeitherEmptyNorComplete(Answer faulty) {
    STUB.answer(request -> faulty);
    get("/bucket").then().statusCode(502);
    get("").then().statusCode(502);
  }

  @ParameterizedTest
  @CsvSource({"2,false", "1000000,true"})
  void aListingThatGoesRoundFails(int tokens, boolean repeatsAKey) {
    AtomicInteger pages = new AtomicInteger();
    STUB.answer(
        request ->
            listing(
                (repeatsAKey ? key("a") : "")
                    + "<IsTruncated>true</IsTruncated><NextContinuationToken>t%d</NextContinuationToken>"
                        .formatted(pages.incrementAndGet() % tokens)));
    get("/bucket").then().statusCode(502);
  }

  /** An empty bucket, with the script for its objects. */
  private static void bucket(Function<Stub.Seen, Answer> objects) {
    STUB.answer(
        request ->
            request.target().startsWith("/bucket/") ? objects.apply(request) : listing(LAST));
  }

  private static Response get(String within) {
    return account.asOwner().get(account.path(within + "?format=plain"));
  }

  private static Answer listing(String content) {
    return Answer.of(200, "<ListBucketResult>" + content + "</ListBucketResult>");
  }

  private static String key(String name) {
    return "<Contents><Key>%s</Key><ETag>e</ETag><Size>1</Size><LastModified>2020-01-01T00:00:00Z</LastModified></Contents>"
        .formatted(name);
  }

  private static Answer buckets(String name) {
    return Answer.of(
        200,
        "<ListAllMyBucketsResult><Buckets><Bucket><Name>%s</Name><CreationDate>2020-01-01T00:00:00Z</CreationDate></Bucket></Buckets></ListAllMyBucketsResult>"
            .formatted(name));
  }

  private static Answer error(int status, String code, String... headers) {
    return Answer.of(status, "<Error><Code>" + code + "</Code></Error>", headers);
  }
}
