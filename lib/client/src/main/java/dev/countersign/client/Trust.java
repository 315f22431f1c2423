package dev.countersign.client;

import dev.countersign.protocol.CertificateFile;
import dev.countersign.protocol.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Trusts some CAs beside the platform's, which are slow to load and so are asked second. The JDK
 * wraps a plain {@link X509TrustManager} in its own check of the host name.
 */
final class Trust implements X509TrustManager {
  private final X509TrustManager own;

  private Trust(X509TrustManager own) {
    this.own = own;
  }

  static List<Certificate> read(Path pemFile) throws IOException {
    try (InputStream pem = Files.newInputStream(pemFile)) {
      return List.copyOf(CertificateFile.read(pem));
    } catch (InvalidInputException e) {
      throw new InvalidInputException(pemFile + " " + e.getMessage());
    }
  }

  static SSLContext context(List<Certificate> authorities) {
    try {
      if (authorities.isEmpty()) {
        return SSLContext.getDefault();
      }
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate authority : authorities) {
        store.setCertificateEntry("ca" + store.size(), authority);
      }
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, new TrustManager[] {new Trust(managerOf(store))}, null);
      return context;
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this Java runtime cannot set up TLS", e);
    }
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    // The JDK does not look at the dates of a server's certificate that is itself trusted.
    chain[0].checkValidity();
    try {
      own.checkServerTrusted(chain, type);
    } catch (CertificateException refusal) {
      try {
        managerOf(null).checkServerTrusted(chain, type);
      } catch (GeneralSecurityException e) {
        refusal.addSuppressed(e);
        throw refusal;
      }
    }
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    throw new CertificateException("a client has no clients");
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return own.getAcceptedIssuers();
  }

  private static X509TrustManager managerOf(@Nullable KeyStore store)
      throws GeneralSecurityException {
    TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
    factory.init(store);
    return (X509TrustManager) factory.getTrustManagers()[0];
  }
}
