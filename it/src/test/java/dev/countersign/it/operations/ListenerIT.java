package dev.countersign.it.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.tls.Certificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@FullSuite
class ListenerIT {
  private static final String RELOADED = "has been updated";

  @ParameterizedTest
  @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
  void bothVersionsOfTlsWork(String version) throws IOException {
    assertThat(handshake(Testbed.trust(), Cp.shared(), version)).isEqualTo(version);
    assertThat(handshake(Testbed.trust(), Acp.shared(), version)).isEqualTo(version);
  }

  @Test
  void aNewCertificateIsServedWithNoRestart(@TempDir Path folder) throws IOException {
    Certificates next = Certificates.in(folder);
    try (Cp cp = Cp.create().with("COUNTERSIGN_TLS_RELOAD_SECONDS", 1)) {
      Path certificate =
          Files.copy(Path.of(cp.setting("COUNTERSIGN_TLS_CERT_FILE")), folder.resolve("live.pem"));
      Path key =
          Files.copy(Path.of(cp.setting("COUNTERSIGN_TLS_KEY_FILE")), folder.resolve("live.key"));
      cp.with("COUNTERSIGN_TLS_CERT_FILE", certificate)
          .with("COUNTERSIGN_TLS_KEY_FILE", key)
          .start();
      assertThatThrownBy(() -> handshake(next.trust(), cp, "TLSv1.3"))
          .isInstanceOf(SSLHandshakeException.class);
      // A reload can drop a new connection, so files that have not changed must cause none.
      await().during(Duration.ofSeconds(3)).until(() -> !cp.log().contains(RELOADED));

      try (RawHttp open = cp.raw()) {
        assertThat(open.head("GET /healthcheck").read().status()).isEqualTo(200);
        Files.copy(next.certificate(), certificate, StandardCopyOption.REPLACE_EXISTING);
        Files.copy(next.key(), key, StandardCopyOption.REPLACE_EXISTING);

        await()
            .ignoreExceptions()
            .until(() -> handshake(next.trust(), cp, "TLSv1.3").equals("TLSv1.3"));
        await().until(() -> cp.log().contains(RELOADED));
        assertThat(open.head("GET /healthcheck").read().status()).isEqualTo(200);
      }
    }
  }

  @Test
  void onlyAConfiguredProxyMayNameTheClient() {
    try (Cp cp =
        Cp.create()
            .with("COUNTERSIGN_TRUSTED_PROXIES", "127.0.0.2")
            .with("COUNTERSIGN_CHALLENGES_PER_SECOND", 1)
            .start()) {
      Account account = cp.newAccount();
      account.guard("/c", Acp.shared().newPolicy().allows("read", 1));

      assertThat(statuses(account, "127.0.0.2", i -> "192.0.2." + i)).containsOnly(401);
      assertThat(statuses(account, "127.0.0.2", i -> "192.0.2." + i + ", 198.51.100.1"))
          .contains(429);
      assertThat(statuses(account, "127.0.0.3", i -> "203.0.113." + i)).contains(429);
    }
  }

  private static List<Integer> statuses(
      Account account, String peer, IntFunction<String> forwardedFor) {
    try (RawHttp raw = RawHttp.connect(account.cp().url(), peer)) {
      return IntStream.range(0, 60)
          .mapToObj(
              i ->
                  raw.head(
                          "GET " + account.path("/c/o"),
                          "X-Forwarded-For: " + forwardedFor.apply(i),
                          "Countersign-Client-Address: 10.0.0." + i)
                      .read()
                      .status())
          .toList();
    }
  }

  private static String handshake(SSLContext trust, Server<?> server, String version)
      throws IOException {
    try (SSLSocket socket =
        (SSLSocket) trust.getSocketFactory().createSocket(Ports.HOST, server.port())) {
      socket.setEnabledProtocols(new String[] {version});
      socket.startHandshake();
      return socket.getSession().getProtocol();
    }
  }
}
