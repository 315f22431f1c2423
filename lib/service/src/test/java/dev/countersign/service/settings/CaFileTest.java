package dev.countersign.service.settings;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.protocol.CertificateFile;
import dev.countersign.service.tls.Certificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CaFileTest {
  static final String PEM =
      """
      -----BEGIN CERTIFICATE-----
      MIIBZjCCARigAwIBAgIUVGdgrqnqiYiKNtyrvjunVc1KtmIwBQYDK2VwMAwxCjAI
      BgNVBAMMAWEwIBcNMjYxMjI0MTQzNzU0WhgPMjEyNjExMzAxNDM3NTRaMAwxCjAI
      BgNVBAMMAWEwKjAFBgMrZXADIQCyTG/u/f8onuYYqApI2OA60CkfksDSUafcn9Gy
      OmcR5qOBiTCBhjAdBgNVHQ4EFgQUtM2sv0hXn8iH3XCpeUECR6baLIkwHwYDVR0j
      BBgwFoAUtM2sv0hXn8iH3XCpeUECR6baLIkwDwYDVR0TAQH/BAUwAwEB/zAzBgNV
      HREELDAqggsqLmEuZXhhbXBsZYIJYS5leGFtcGxlhxAAAAAAAAAAAAAAAAAAAAAB
      MAUGAytlcANBAJSCCZsPwx7NV6mZPS6NrJTBk7qbUFvnnQqo1/ntCNo6LhNqnNSC
      uKHyTY0J7FBuneX3jpk+1L/R/r1cI7l8WAs=
      -----END CERTIFICATE-----
      """;
  private static final String KEY =
      "-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----\n";

  @TempDir Path folder;

  @Test
  void readsEveryCertificateHoweverTheFileWasSaved() throws IOException, CertificateException {
    X509Certificate one = read(PEM.getBytes(UTF_8)).get(0);
    String windows = "\uFEFF" + (PEM + PEM).replace("\n", "\r\n");
    byte[] pkcs7 =
        CertificateFactory.getInstance("X.509").generateCertPath(List.of(one)).getEncoded("PKCS7");

    for (byte[] two :
        List.of(
            windows.getBytes(UTF_8),
            windows.getBytes(UTF_16LE),
            windows.getBytes(UTF_16),
            (PEM.strip() + PEM.strip()).getBytes(UTF_8),
            (PEM + PEM).indent(4).getBytes(UTF_8),
            ("0 s:CN = Ünï\n" + PEM + "# next\n" + KEY + PEM + "done").getBytes(UTF_8))) {
      assertThat(read(two)).containsExactly(one, one);
    }
    assertThat(read(one.getEncoded())).containsExactly(one);
    assertThat(read(pkcs7)).containsExactly(one);
  }

  @Test
  void refusesByNameWhatItCannotReadWhole() {
    Map.of(
            "",
            "does not hold PEM certificates",
            "<html>Sign in</html>",
            "does not hold PEM certificates",
            KEY,
            "but a PRIVATE KEY",
            PEM + PEM.substring(0, 200),
            "is damaged in its PEM block number 2",
            PEM.substring(0, 200) + "\n" + PEM,
            "is damaged in its PEM block number 1",
            PEM.replace("CERTIFICATE", "TRUSTED CERTIFICATE"),
            "convert it",
            PEM + " ".repeat(CertificateFile.MAX_BYTES),
            "is larger than 4 MiB")
        .forEach(
            (text, complaint) ->
                assertThatThrownBy(() -> read(text.getBytes(UTF_8)))
                    .hasMessageStartingWith("X_CA_FILE names " + folder)
                    .hasMessageContaining(complaint));
  }

  @Test
  void aCertificateCoversItsNamesAndOneLabelBelowAWildcard() throws IOException {
    X509Certificate certificate = read(PEM.getBytes(UTF_8)).get(0);

    assertThat(List.of("a.example", "CP.a.example", "[::1]"))
        .allMatch(host -> Certificates.covers(certificate, host));
    assertThat(List.of("x.cp.a.example", "ba.example", "127.0.0.1", "a"))
        .noneMatch(host -> Certificates.covers(certificate, host));
  }

  private List<X509Certificate> read(byte[] content) throws IOException {
    Path file = Files.write(folder.resolve("ca"), content);
    return new Environment(Map.of("X_CA_FILE", file.toString()))
        .certificates("X_CA_FILE")
        .orElseThrow();
  }
}
