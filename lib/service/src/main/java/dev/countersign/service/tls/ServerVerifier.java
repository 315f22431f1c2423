package dev.countersign.service.tls;

import dev.countersign.protocol.Text;
import java.net.Socket;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertPathValidatorException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.X509ExtendedTrustManager;

/** Has the JDK check a server's chain and then its name, and puts a refusal into plain words. */
final class ServerVerifier extends X509ExtendedTrustManager {
  private static final int QUOTE_LENGTH = 200;

  private final X509ExtendedTrustManager pkix;
  private final boolean checksHost;
  private final String caSetting;
  private final String urlSetting;
  private final Consumer<UntrustedServer> witness;

  /** The JDK's check of one connection, with this algorithm for the host name or with none. */
  private interface Connection {
    void check(String hostAlgorithm) throws CertificateException;
  }

  ServerVerifier(
      X509ExtendedTrustManager pkix,
      boolean checksHost,
      String caSetting,
      String urlSetting,
      Consumer<UntrustedServer> witness) {
    this.pkix = pkix;
    this.checksHost = checksHost;
    this.caSetting = caSetting;
    this.urlSetting = urlSetting;
    this.witness = witness;
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    SSLSocket tls = (SSLSocket) socket;
    verify(
        chain,
        tls.getHandshakeSession().getPeerHost(),
        algorithm -> {
          tls.setSSLParameters(identifying(tls.getSSLParameters(), algorithm));
          pkix.checkServerTrusted(chain, type, tls);
        });
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    verify(
        chain,
        engine.getPeerHost(),
        algorithm -> {
          engine.setSSLParameters(identifying(engine.getSSLParameters(), algorithm));
          pkix.checkServerTrusted(chain, type, engine);
        });
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    throw new CertificateException("a server's name cannot be checked without its connection");
  }

  private void verify(X509Certificate[] chain, String host, Connection connection)
      throws UntrustedServer {
    // The JDK does not look at the dates of a server's certificate that is itself in the CA file.
    Optional<String> outOfDate = Certificates.outOfDate(chain[0], Instant.now());
    if (outOfDate.isPresent()) {
      throw refuse(
          "the certificate of " + host + " " + outOfDate.get(),
          "the certificate of the server in " + urlSetting);
    }
    try {
      connection.check("");
    } catch (CertificateException refusal) {
      throw refuse("the certificate of " + host + " " + why(chain, refusal), caSetting);
    }
    try {
      if (checksHost) {
        connection.check("HTTPS");
      }
    } catch (CertificateException refusal) {
      throw refuse(
          "the server's certificate is for %s, and not for %s"
              .formatted(quote(String.join(", ", Certificates.names(chain[0]))), host),
          urlSetting);
    }
  }

  private UntrustedServer refuse(String reason, String setting) {
    UntrustedServer refusal = new UntrustedServer(reason, setting);
    witness.accept(refusal);
    return refusal;
  }

  private static String why(X509Certificate[] chain, CertificateException refusal) {
    Optional<String> issuerOutOfDate =
        Stream.of(chain)
            .flatMap(link -> Certificates.outOfDate(link, Instant.now()).stream())
            .findFirst();
    if (issuerOutOfDate.isPresent()) {
      return "comes with a CA's certificate that " + issuerOutOfDate.get();
    }
    String issuer = quote(chain[chain.length - 1].getIssuerX500Principal().getName());
    if (refusal.getCause() instanceof CertPathBuilderException) {
      return "is signed by no trusted CA (it names " + issuer + ")";
    }
    if (refusal.getCause() instanceof CertPathValidatorException invalid) {
      return "is not validly signed by the trusted CA %s (%s)"
          .formatted(issuer, quote(String.valueOf(invalid.getMessage())));
    }
    return "is refused (" + quote(String.valueOf(refusal.getMessage())) + ")";
  }

  private static SSLParameters identifying(SSLParameters parameters, String algorithm) {
    parameters.setEndpointIdentificationAlgorithm(algorithm);
    return parameters;
  }

  private static String quote(String text) {
    return Text.abridged(text, QUOTE_LENGTH);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    throw new CertificateException("an outgoing connection has no clients");
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    checkClientTrusted(chain, type);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkClientTrusted(chain, type);
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return pkix.getAcceptedIssuers();
  }
}
