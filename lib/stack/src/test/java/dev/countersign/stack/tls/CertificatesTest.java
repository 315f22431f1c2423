package dev.countersign.stack.tls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertificatesTest {
  @TempDir Path folder;

  @Test
  void areKeptFromStartToStart() throws IOException {
    String first = Files.readString(Certificates.in(folder).ca());

    assertThat(Certificates.in(folder).ca()).hasContent(first);
  }

  @Test
  void areRenewedShortlyBeforeTheyExpire() throws IOException {
    Certificates files = Certificates.in(folder);
    Authority.issue(files, Instant.now().minus(Duration.ofDays(810)));
    String old = Files.readString(files.certificate());

    assertThat(Certificates.in(folder).certificate()).content(UTF_8).isNotEqualTo(old);
  }

  @Test
  void areMadeAnewWhenOneIsDamaged() throws IOException {
    Files.writeString(Certificates.in(folder).ca(), "damaged");

    assertThat(Certificates.in(folder).ca()).content(UTF_8).contains("BEGIN CERTIFICATE");
  }
}
