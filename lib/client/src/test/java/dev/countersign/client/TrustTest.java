package dev.countersign.client;

import static dev.countersign.client.Mock.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.countersign.client.CountersignException.Distrust;
import dev.countersign.client.CountersignException.Kind;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrustTest {
  private static final String STORE_PASSWORD = "not-a-secret";

  @TempDir static Path folder;
  private static HttpsServer server;

  @BeforeAll
  static void serveAsLocalhost() throws Exception {
    selfSigned("stranger");
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(selfSigned("localhost"), STORE_PASSWORD.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext("/", exchange -> Mock.answer(exchange, 204, ""));
    server.start();
  }

  @AfterAll
  static void stop() {
    server.stop(0);
  }

  @Test
  void trustsAGivenCertificateOnlyForTheNamesInIt() throws IOException {
    assertThat(status("localhost", "localhost")).isEqualTo(204);
    assertFails(Kind.UNTRUSTED, () -> status("localhost", "127.0.0.1"))
        .hasMessageContaining("subject alternative names");
  }

  @Test
  void trustsNoOtherSigner() {
    assertFails(Kind.UNTRUSTED, () -> status("stranger", "localhost"))
        .hasMessageContaining("no known CA")
        .isInstanceOfSatisfying(
            CountersignException.class,
            failure -> assertThat(failure.distrust()).contains(Distrust.UNKNOWN_CA));
  }

  @Test
  void namesAFileThatHoldsNoCertificate() throws IOException {
    Path empty = Files.createFile(folder.resolve("empty.pem"));
    assertThatThrownBy(() -> CountersignClient.builder().trust(empty))
        .hasMessage(empty + " does not hold PEM certificates");
  }

  private static int status(String trusted, String host) throws IOException {
    URI url = URI.create("https://" + host + ":" + server.getAddress().getPort() + "/v1/a");
    CountersignClient client =
        CountersignClient.builder().trust(folder.resolve(trusted + ".pem")).build();
    try (Response answer = client.send(Request.of("GET", url))) {
      return answer.status();
    }
  }

  private static KeyStore selfSigned(String name) throws Exception {
    String arguments =
        "-genkeypair -keyalg EC -alias key -keystore %s.p12 -storepass %s -dname CN=%1$s -ext san=dns:%1$s";
    List<String> command =
        new ArrayList<>(List.of(arguments.formatted(name, STORE_PASSWORD).split(" ", -1)));
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    assertThat(new ProcessBuilder(command).directory(folder.toFile()).start().waitFor()).isZero();
    KeyStore store =
        KeyStore.getInstance(folder.resolve(name + ".p12").toFile(), STORE_PASSWORD.toCharArray());
    String encoded =
        Base64.getMimeEncoder().encodeToString(store.getCertificate("key").getEncoded());
    Files.writeString(
        folder.resolve(name + ".pem"),
        "-----BEGIN CERTIFICATE-----\n" + encoded + "\n-----END CERTIFICATE-----\n");
    return store;
  }
}
