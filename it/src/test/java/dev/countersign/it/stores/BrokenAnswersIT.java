package dev.countersign.it.stores;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.durability.Owner;
import dev.countersign.it.durability.Texts;
import dev.countersign.it.stores.Interceptor.Message;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Signed;
import dev.countersign.it.support.Testbed;
import java.io.EOFException;
import java.net.SocketException;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A fault of a store ends the request with a 5xx or a broken connection, at every door. */
@FullSuite
class BrokenAnswersIT {
  private static final String CONTENT = Texts.of("content", 200_000);
  private static final String PAGE = "<html><body><p>Please sign in.</p></body></html>";
  private static final String READS = "GET .*/d/o(\\?.*)?";
  private static final String LISTINGS = "GET [^?]*\\?.*(format=json|list-type).*|PROPFIND .*/d/";

  private final String container = Testbed.unique("c");
  private final String within = "/" + container;

  @AfterEach
  void mend() {
    Intercepted.mendAll();
  }

  @ParameterizedTest
  @EnumSource
  void aDownloadIsWholeOrLooksBroken(Intercepted store) {
    Account account = store.account();
    account.put(within + "/d/o", CONTENT);
    account
        .asOwner()
        .body("[{\"path\":\"" + within + "/d/o\"}]")
        .put(account.path(within + "/static?multipart-manifest=put"))
        .then()
        .statusCode(201);
    putDynamic(account);
    Map<String, Function<Message, Message>> faults =
        Map.of(
            "dropped midway", answer -> answer.withBody(half(answer)),
            "dropped before its body", answer -> answer.withBody(""),
            "dropped with no length",
                answer -> answer.without("Content-Length").withBody(half(answer)),
            "empty", answer -> answer.sending(""),
            "too short", answer -> answer.inChunks(half(answer)),
            "too long", answer -> answer.inChunks(answer.body(), "more"),
            "a proxy's page", answer -> Message.of(200, PAGE),
            "a page of its length", answer -> Message.of(200, Texts.of(PAGE, CONTENT.length())));
    Map<String, Supplier<RawHttp.Answer>> requests = doors(account, "/d/o");
    requests.put("static", () -> send(account, "GET " + account.path(within + "/static")));
    requests.put("dynamic", () -> send(account, "GET " + account.path(within + "/dynamic")));
    requests.put(
        "copy",
        () ->
            send(
                account,
                "COPY " + account.path(within + "/static"),
                "Destination: " + within + "/copy"));
    requests.put(
        "range", () -> send(account, "GET " + account.path(within + "/d/o"), "Range: bytes=5-"));

    assertAllFail(store, READS, faults, requests);

    store.proxy().mend();
    account.asOwner().head(account.path(within + "/copy")).then().statusCode(404);
    assertThat(requests.get("static").get().body()).isEqualTo(CONTENT);
  }

  @ParameterizedTest
  @EnumSource
  void aListingIsWholeOrLooksBroken(Intercepted store) {
    Account account = store.account();
    account.put(within + "/d/o", "x");
    putDynamic(account);
    Map<String, Function<Message, Message>> faults =
        Map.of(
            "dropped midway", answer -> answer.withBody(half(answer)),
            "cut off", answer -> answer.sending(half(answer)),
            "empty", answer -> answer.sending(""),
            "other JSON", answer -> answer.sending("{}"),
            "a proxy's page", answer -> Message.of(200, PAGE));
    S3Door door = S3Door.ofOwner(account);
    Map<String, Supplier<RawHttp.Answer>> requests =
        Map.of(
            "Swift", () -> send(account, "GET " + account.path(within + "?prefix=d/")),
            "S3",
                () ->
                    Signed.of(
                            account.cp(),
                            door,
                            "GET",
                            within + "?list-type=2&prefix=d",
                            Map.of(),
                            "")
                        .send(),
            "WebDAV",
                () -> send(account, "PROPFIND /dav/" + account.name() + within + "/d/", "Depth: 1"),
            "dynamic", () -> send(account, "GET " + account.path(within + "/dynamic")));
    requests.forEach((name, request) -> assertThat(request.get().status()).as(name).isIn(200, 207));

    assertAllFail(store, LISTINGS, faults, requests);
  }

  @ParameterizedTest
  @EnumSource
  void aProxysPageIsNoObject(Intercepted store) {
    Account account = store.account();
    account.put(within + "/d/o", "x");
    Map<String, Supplier<RawHttp.Answer>> requests = doors(account, "/d/o");
    requests.put(
        "HEAD",
        () -> {
          try (Owner owner = new Owner(account)) {
            return owner.send("HEAD", within + "/d/o");
          }
        });

    assertAllFail(
        store,
        ".*/d/o(\\?.*)?",
        Map.of("page", answer -> Message.of(200, PAGE), "blank", answer -> Message.of(200, "")),
        requests);
  }

  @ParameterizedTest
  @EnumSource
  void aDownloadThatStallsEndsWithTheTimeOut(Intercepted store) {
    store.account().put(within + "/d/o", CONTENT);
    Account account = store.impatientAccount();
    Map<String, Supplier<RawHttp.Answer>> requests =
        Map.of("Swift", () -> send(account, "GET " + account.path(within + "/d/o")));

    assertAllFail(
        store,
        READS,
        Map.of("stalled", answer -> answer.withBody(half(answer)).stalling()),
        requests);
  }

  @Test
  void aFailureInsideAMultistatusIsNoEmptyFolder() {
    Account account = Intercepted.WEBDAV.account();
    account.put(within + "/d/o", "x");
    String file = "(?s)(/d/o</D:href>).*?(</D:response>)";
    String failed = "<D:status>HTTP/1.1 %d No</D:status>";
    Map<String, Function<Message, Message>> faults =
        Map.of(
            "405", answer -> Message.of(405, ""),
            "no entries", answer -> answer.sending("<multistatus xmlns='DAV:'/>"),
            "all forbidden", answer -> edited(answer, "200 OK", "403 Forbidden"),
            "a file forbidden", answer -> edited(answer, file, "$1" + failed.formatted(403) + "$2"),
            "a file's properties failed",
                answer ->
                    edited(
                        answer,
                        file,
                        "$1<D:propstat><D:prop><D:resourcetype/></D:prop>"
                            + failed.formatted(500)
                            + "</D:propstat>$2"),
            "no length", answer -> edited(answer, "<D:getcontentlength>1</D:getcontentlength>", ""),
            "other paths", answer -> edited(answer, "<D:href>/dav", "<D:href>"),
            "an error after its end",
                answer -> answer.sending(answer.body() + "Internal Server Error"));

    assertAllFail(
        Intercepted.WEBDAV,
        LISTINGS,
        faults,
        Map.of("Swift", () -> send(account, "GET " + account.path(within))));
  }

  @Test
  void aFileOfUnknownLengthIsNotEmptyAndAShareThatHasGoneLacksNoFile() {
    Account account = Intercepted.WEBDAV.account();
    account.put(within + "/d/o", "x");
    Map<String, Function<Message, Message>> faults =
        Map.of(
            "no length", answer -> edited(answer, "<D:getcontentlength>1</D:getcontentlength>", ""),
            "no route", answer -> Message.of(404, "404 page not found"));
    Map<String, Supplier<RawHttp.Answer>> requests = doors(account, "/d/o");
    requests.put("listing", () -> send(account, "GET " + account.path(within)));

    assertAllFail(Intercepted.WEBDAV, "PROPFIND .*", faults, requests);
  }

  private void putDynamic(Account account) {
    account
        .asOwner()
        .header("X-Object-Manifest", container + "/d/")
        .body("")
        .put(account.path(within + "/dynamic"))
        .then()
        .statusCode(201);
  }

  private Map<String, Supplier<RawHttp.Answer>> doors(Account account, String object) {
    S3Door door = S3Door.ofOwner(account);
    return new TreeMap<>(
        Map.of(
            "Swift", () -> send(account, "GET " + account.path(within + object)),
            "S3", () -> Signed.of(account.cp(), door, "GET", within + object, Map.of(), "").send(),
            "WebDAV", () -> send(account, "GET /dav/" + account.name() + within + object)));
  }

  private static void assertAllFail(
      Intercepted store,
      String calls,
      Map<String, Function<Message, Message>> faults,
      Map<String, Supplier<RawHttp.Answer>> requests) {
    Map<String, Integer> passedOff = new TreeMap<>();
    faults.forEach(
        (fault, change) -> {
          store.proxy().spoil(calls, change);
          requests.forEach(
              (name, request) -> passedOff.put(fault + ", " + name, statusOf(request)));
        });
    passedOff.values().removeIf(status -> status > 500);
    assertThat(passedOff).isEmpty();
  }

  /** A broken connection counts as a 502. A client that is left waiting fails the test. */
  private static int statusOf(Supplier<RawHttp.Answer> request) {
    try {
      return request.get().status();
    } catch (IllegalStateException e) {
      assertThat(e.getCause()).isInstanceOfAny(EOFException.class, SocketException.class);
      return 502;
    }
  }

  private static RawHttp.Answer send(Account account, String line, String... header) {
    String session = "X-Auth-Token: " + account.owner().session();
    try (RawHttp http = account.cp().raw()) {
      return (header.length == 0 ? http.head(line, session) : http.head(line, session, header[0]))
          .read();
    }
  }

  private static Message edited(Message answer, String pattern, String replacement) {
    return answer.sending(answer.body().replaceAll(pattern, replacement));
  }

  private static String half(Message answer) {
    return answer.body().substring(0, answer.body().length() / 2);
  }
}
