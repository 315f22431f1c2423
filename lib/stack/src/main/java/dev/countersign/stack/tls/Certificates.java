package dev.countersign.stack.tls;

import dev.countersign.stack.host.StackException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** The PEM files of a CA, and of the one server certificate that it has signed. */
public record Certificates(Path ca, Path certificate, Path key) {
  private static final Duration RENEWAL_MARGIN = Duration.ofDays(30);

  /** The files in the folder, made anew if one is missing or they are about to expire. */
  public static Certificates in(Path folder) throws IOException {
    Certificates files =
        new Certificates(
            folder.resolve("ca.pem"), folder.resolve("server.pem"), folder.resolve("server.key"));
    if (!files.areUsable()) {
      Authority.issue(files, Instant.now());
    }
    return files;
  }

  /** A context that trusts this CA and no other. */
  public SSLContext trust() throws IOException {
    try {
      KeyStore anchors = KeyStore.getInstance(KeyStore.getDefaultType());
      anchors.load(null, null);
      anchors.setCertificateEntry("ca", read(ca));
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(anchors);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, factory.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new StackException("cannot use the certificate " + ca + ": " + e.getMessage(), e);
    }
  }

  private boolean areUsable() throws IOException {
    try {
      X509Certificate server = read(certificate);
      server.verify(read(ca).getPublicKey());
      server.checkValidity();
      return Files.exists(key)
          && server.getNotAfter().toInstant().isAfter(Instant.now().plus(RENEWAL_MARGIN));
    } catch (NoSuchFileException | GeneralSecurityException e) {
      return false;
    }
  }

  private static X509Certificate read(Path file) throws IOException, CertificateException {
    try (InputStream in = Files.newInputStream(file)) {
      return (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in);
    }
  }
}
