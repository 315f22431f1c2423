package dev.countersign.it.doors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Consumer;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Http;
import dev.countersign.it.support.Nginx;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Testbed;
import dev.countersign.protocol.Guard;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.Programs;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ForwardAuthIT {
  private static final int PORT = Ports.free();
  private static final String ORIGIN = "https://" + Ports.HOST + ":" + PORT;
  private static final Queue<String> SEEN = new ConcurrentLinkedQueue<>();

  private static Cp cp;
  private static Account account;
  private static Consumer reader;
  private static HttpServer service;
  private static Nginx nginx;

  @BeforeAll
  static void start() throws IOException {
    cp =
        Cp.create()
            .with(
                Map.of(
                    "COUNTERSIGN_TRUSTED_PROXIES",
                    Ports.HOST,
                    "COUNTERSIGN_FORWARD_APP_URL",
                    ORIGIN,
                    "COUNTERSIGN_FORWARD_APP_NAME",
                    "acme/app",
                    "COUNTERSIGN_FORWARD_OLD_URL",
                    "https://swift.example/v1/AUTH_x",
                    "COUNTERSIGN_FORWARD_OLD_NAME",
                    "acme",
                    "COUNTERSIGN_FORWARD_OLD_KIND",
                    "swift"))
            .start();
    account = cp.newAccount("acme");
    reader = Consumer.of(account, "/app", "read list");
    Consumer.of(account, "/app/admin/", "read list");
    service = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    service.createContext(
        "/",
        exchange -> {
          String seen =
              "%s %s level=%s token=%s bytes=%d"
                  .formatted(
                      exchange.getRequestMethod(),
                      exchange.getRequestURI(),
                      exchange.getRequestHeaders().get("Countersign-Level"),
                      exchange.getRequestHeaders().get("X-Auth-Token"),
                      exchange.getRequestBody().readAllBytes().length);
          SEEN.add(seen);
          exchange.sendResponseHeaders(200, seen.length());
          exchange.getResponseBody().write(seen.getBytes(UTF_8));
          exchange.close();
        });
    service.start();
    nginx = Nginx.withForwardAuth(PORT, cp, service.getAddress().getPort());
  }

  @AfterAll
  static void stop() {
    cp.close();
    service.stop(0);
    nginx.close();
  }

  @BeforeEach
  void forget() {
    SEEN.clear();
  }

  @Test
  void theCommandDoesTheRoundThroughNginx(@TempDir Path home) throws IOException {
    AcpUser user = reader.user();
    Policy second = Acp.shared().newPolicy(user.atLevel(7));
    account.guard(
        "/app/jobs/",
        new Guard(
            Guard.Require.ALL,
            List.of(reader.policy().allows("write", 1), second.allows("write", 7))));
    Path data = Files.write(home.resolve("data"), new byte[3 << 20]);

    assertThat(
            request(home, ORIGIN + "/report?x=1", "-H", "Countersign-Policy: made up").succeeded())
        .isEqualTo("GET /report?x=1 level=[1] token=null bytes=0");
    assertThat(
            request(home, ORIGIN + "/jobs/run", "-X", "POST", "--data", data.toString())
                .succeeded())
        .isEqualTo("POST /jobs/run level=[1,7] token=null bytes=3145728");
    Finished refused = request(home, ORIGIN + "/report", "-X", "DELETE");
    assertThat(refused.code()).isEqualTo(4);
    assertThat(SEEN).hasSize(2);

    // This path has the shape of an object's, yet the site must not be asked for tokens.
    account.guard("/app/v1/", reader.policy().allows("write", 1));
    assertThat(request(home, ORIGIN + "/v1/a/b/c", "--data", data.toString()).succeeded())
        .isEqualTo("PUT /v1/a/b/c level=[1] token=null bytes=3145728");
    assertThat(SEEN).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/x/../admin/a",
        "/x/%2e%2e/admin/a",
        "//admin/a",
        "/admin%2Fa",
        "/admin;x/a",
        "/admin%5Ca",
        "/%2561dmin/a",
        "/admin./a",
        "/admin%20/a",
        "/a?_method=DELETE",
        "/a%FF"
      })
  void aPathThatTheServiceMightReadDifferentlyNeverReachesIt(String path) {
    Http.to(ORIGIN)
        .header("X-Auth-Token", reader.token())
        .get(path)
        .then()
        .statusCode(403)
        .contentType("application/problem+json");
    assertThat(SEEN).isEmpty();
  }

  @Test
  void aFoldersGuardHoldsForItsNameWithNoSlashAndHeadersCannotRedirect() {
    Http.to(ORIGIN).header("X-Auth-Token", reader.token()).get("/admin").then().statusCode(401);
    Http.to(ORIGIN)
        .header("X-Auth-Token", reader.token())
        .header("X-Forwarded-Uri", "/open")
        .get("/admin/a")
        .then()
        .statusCode(401);
    Http.to(ORIGIN)
        .header("X-Auth-Token", reader.token())
        .header("X-HTTP-Method-Override", "DELETE")
        .get("/a")
        .then()
        .statusCode(403);
    assertThat(SEEN).isEmpty();
    Http.to(ORIGIN)
        .header("X-Auth-Token", reader.token())
        .get("/administration")
        .then()
        .statusCode(200);
  }

  @Test
  void onlyATrustedProxyMayAskAndOnlyAboutAKnownSite() {
    assertThat(ask(Ports.HOST, "GET", Ports.HOST + ":" + PORT, "/a").status()).isEqualTo(200);
    assertThat(ask("127.0.0.2", "GET", Ports.HOST + ":" + PORT, "/a").body())
        .contains("COUNTERSIGN_TRUSTED_PROXIES");
    assertThat(ask(Ports.HOST, "GET", "other.example", "/a").body()).contains("no site");
  }

  @Test
  void envoysFormIgnoresForwardedHeaders() {
    try (RawHttp http = cp.raw()) {
      String head =
          "GET /forward-auth%s HTTP/1.1\r\nHost: %s:%d\r\nX-Auth-Token: %s\r\nX-Forwarded-Uri: /a\r\n\r\n";
      assertThat(
              http.send(head.formatted("/a", Ports.HOST, PORT, reader.token()))
                  .read()
                  .header("Countersign-Level"))
          .isEqualTo("1");
      assertThat(
              http.send(head.formatted("/admin/a", Ports.HOST, PORT, reader.token()))
                  .read()
                  .status())
          .isEqualTo(401);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "GET, /app/o, X-Newest, 200",
    "GET, /app?prefix=a, X-Newest, 200",
    "GET, /app?prefix=admin/, X-Newest, 401",
    "PUT, /app, X-Newest, 403",
    "GET, /app/o?multipart-manifest=get, X-Newest, 403",
    "GET, /app/o, X_Copy_From, 403",
    "COPY, /app/o, Destination, 403",
    "GET, y/app/o, X-Newest, 403"
  })
  void aSwiftProxyIsAskedAboutInSwiftsTerms(
      String method, String within, String header, int status) {
    assertThat(
            ask(Ports.HOST, method, "swift.example", "/v1/AUTH_x" + within, header + ": x")
                .status())
        .isEqualTo(status);
  }

  private static RawHttp.Answer ask(
      String from, String method, String host, String uri, String... more) {
    try (RawHttp http = RawHttp.connect(cp.url(), from)) {
      return http.head(
              "GET /forward-auth",
              Stream.concat(
                      Stream.of(
                          "X-Forwarded-Method: " + method,
                          "X-Forwarded-Host: " + host,
                          "X-Forwarded-Uri: " + uri,
                          "X-Auth-Token: " + reader.token()),
                      Stream.of(more))
                  .toArray(String[]::new))
          .read();
    }
  }

  private static Finished request(Path home, String... words) {
    ProcessBuilder command =
        new ProcessBuilder(
            Programs.concat(
                Testbed.programs().cli(List.of("-XX:TieredStopAtLevel=1")),
                Programs.concat(List.of("request"), List.of(words))));
    command.environment().clear();
    command
        .environment()
        .putAll(
            Map.of(
                "HOME",
                home.toString(),
                "COUNTERSIGN_CA",
                Testbed.ca().toString(),
                "COUNTERSIGN_ACP",
                Acp.shared().url(),
                "COUNTERSIGN_USER",
                reader.user().name(),
                "COUNTERSIGN_PASSWORD",
                reader.user().password()));
    return Finished.run(command, "");
  }
}
