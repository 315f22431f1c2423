package dev.countersign.client;

import static dev.countersign.client.Mock.answer;
import static dev.countersign.client.Mock.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.client.CountersignException.Distrust;
import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.InvalidInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransportTest {
  private static final Duration PATIENCE = Duration.ofMillis(500);

  private final Mock cp = new Mock();
  private final CountersignClient client = CountersignClient.builder().build();
  private final Storage impatient = CountersignClient.builder().timeout(PATIENCE).build().storage();

  @AfterEach
  void stop() {
    cp.close();
  }

  @Test
  void sendsPathAndQueryAsTheyStand() throws IOException {
    String target = "/v1/a/c/../x//%2e%2E;y+z/.?q=a;b+%20";
    client.send(Request.of("PATCH", URI.create(cp.url() + target))).close();
    assertThat(cp.requests).containsExactly("PATCH " + target);
  }

  @Test
  void followsNoRedirect() {
    cp.on("v1", exchange -> answer(exchange, 307, "", "Location", cp.url() + "/elsewhere"));
    assertFails(Kind.UNAVAILABLE, () -> client.storage().stat(cp.object("o")))
        .hasMessageContaining("redirects");
    assertThat(cp.requests).hasSize(1);
  }

  @Test
  void refusesPlainHttpOffLoopbackUnlessAsked() throws IOException {
    // It reaches the mock, but is not one of the spellings of loopback.
    Request request =
        Request.of("GET", URI.create("http://[::ffff:127.0.0.1]:" + cp.url().getPort() + "/v1/a"));
    assertFails(Kind.UNTRUSTED, () -> client.send(request))
        .hasMessageContaining("plain HTTP")
        .isInstanceOfSatisfying(
            CountersignException.class,
            failure -> assertThat(failure.distrust()).contains(Distrust.PLAIN_HTTP));
    assertThat(cp.requests).isEmpty();
    CountersignClient.builder().allowPlainHttp(true).build().send(request).close();
    assertThat(cp.requests).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "localhost, true",
    "127.0.0.1, true",
    "127.255.0.9, true",
    "[::1], true",
    "127.0.0.1.example, false",
    "localhost.example, false",
    "128.0.0.1, false"
  })
  void knowsLoopbackByItsSpelling(String host, boolean loopback) {
    assertThat(Origins.isLoopback(URI.create("http://" + host))).isEqualTo(loopback);
  }

  @Test
  void saysWhenNothingListens() throws IOException {
    try (Socket reserved = new Socket()) {
      reserved.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      URI url = URI.create("http://127.0.0.1:" + reserved.getLocalPort());
      assertFails(Kind.UNAVAILABLE, () -> client.cp(url).key())
          .hasMessageContaining("cannot talk to " + url);
    }
  }

  @Test
  void givesUpOnAServiceThatNeverAnswers() {
    cp.on("v1", exchange -> Mock.hang());
    assertFails(Kind.UNAVAILABLE, () -> impatient.stat(cp.object("o")))
        .hasMessageContaining("silent");
  }

  @Test
  void givesUpOnABodyThatStalls() {
    cp.on(
        "v1",
        exchange -> {
          exchange.sendResponseHeaders(200, 10);
          exchange.getResponseBody().write(1);
          exchange.getResponseBody().flush();
          Mock.hang();
        });
    assertFails(
            Kind.UNAVAILABLE,
            () -> impatient.get(cp.object("o"), OutputStream.nullOutputStream(), Progress.NONE))
        .hasMessageContaining("silent");
  }

  @Test
  void waitsForASourceThatIsSlowerThanTheTimeOut() throws IOException {
    cp.on("tokens", exchange -> answer(exchange, 201, "{\"challenges\":[]}"));
    cp.on("v1", exchange -> answer(exchange, 201, "", "ETag", "d41d8cd98f00b204e9800998ecf8427e"));
    InputStream slow =
        new ByteArrayInputStream(new byte[0]) {
          @Override
          public synchronized int read(byte[] into, int offset, int length) {
            Mock.pause(PATIENCE.multipliedBy(3));
            return -1;
          }
        };
    Storage storage =
        CountersignClient.builder().timeout(PATIENCE.multipliedBy(2)).build().storage();
    assertThat(storage.put(cp.object("o"), Body.once(slow, Body.UNKNOWN_LENGTH))).isZero();
  }

  @Test
  void stopsReadingAnEndlessAnswer() {
    cp.on(
        ".well-known",
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          while (true) {
            exchange.getResponseBody().write(new byte[8192]);
          }
        });
    assertFails(Kind.UNTRUSTED, () -> client.cp(cp.url()).key())
        .hasMessageContaining("longer than");
    assertFails(Kind.UNTRUSTED, () -> client.acp(cp.url()).keys())
        .hasMessageContaining("longer than");
  }

  @Test
  void quotesARefusalWithoutItsControlCharacters() {
    cp.on(
        "v1",
        exchange ->
            answer(exchange, 429, "{\"detail\":\"slow\\u001b[2J\\ndown\"}", "Retry-After", "7"));
    assertFails(Kind.UNAVAILABLE, () -> client.storage().delete(cp.object("o")))
        .hasMessage(cp.url() + " answered 429: slow?[2J?down (try again in 7 s)");
  }

  @Test
  void refusesHeadersThatItWouldGarbleOrThatAreItsOwn() {
    Request request = Request.of("GET", cp.object("o").url());
    assertThatThrownBy(() -> request.withHeader("X-Object-Meta-A", "é"))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> request.withHeader("X-Object-Meta-A", "a\r\nB: c"))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> client.send(request.withHeader("x-auth-token", "t")))
        .isInstanceOf(InvalidInputException.class);
  }
}
