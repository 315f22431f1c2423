package dev.countersign.service.settings;

import static java.util.Objects.requireNonNullElse;

import io.quarkus.runtime.StartupEvent;
import io.quarkus.tls.TlsConfigurationRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.net.KeyCertOptions;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.time.Duration;
import java.util.Map;
import javax.net.ssl.X509KeyManager;

/** The listener's certificate. It has a name, so that the management port does not take it up. */
@Singleton
public class TlsSettings {
  public static final String CERTIFICATE = "COUNTERSIGN_TLS_CERT_FILE";
  public static final String KEY = "COUNTERSIGN_TLS_KEY_FILE";
  public static final String PLAIN_HTTP = "COUNTERSIGN_PLAIN_HTTP";
  static final String NAME = "listener";

  private static final String PREFIX = "quarkus.tls." + NAME + ".";

  /** The PEM files, and how often to look whether they have changed. */
  public record Source(Path certificate, Path key, Duration reloadPeriod) {
    public static Source read(Environment env) {
      return new Source(
          env.readableFile(
              CERTIFICATE,
              "a PEM certificate chain, or set " + PLAIN_HTTP + "=true behind a TLS proxy"),
          env.readableFile(KEY, "the certificate's PEM private key"),
          env.seconds("COUNTERSIGN_TLS_RELOAD_SECONDS", 60, 1, 86_400));
    }
  }

  static Map<String, String> quarkusProperties(Environment env) {
    Source source = Source.read(env);
    return Map.of(
        "quarkus.http.insecure-requests",
        "disabled",
        "quarkus.http.tls-configuration-name",
        NAME,
        PREFIX + "protocols",
        "TLSv1.2,TLSv1.3",
        PREFIX + "key-store.pem.server.cert",
        source.certificate().toString(),
        PREFIX + "key-store.pem.server.key",
        source.key().toString());
  }

  /** With another certificate's key, the service would start and then fail every handshake. */
  void check(@Observes StartupEvent start, TlsConfigurationRegistry registry, Vertx vertx) {
    if (registry
        .get(NAME)
        .filter(tls -> !belongTogether(tls.getKeyStoreOptions(), vertx))
        .isPresent()) {
      Launcher.refuse(
          new SettingException(KEY, "is not the key of the first certificate in " + CERTIFICATE));
    }
  }

  /** Whether the key is that of the first certificate. False too if either cannot be read. */
  public static boolean belongTogether(KeyCertOptions options, Vertx vertx) {
    try {
      X509KeyManager keys =
          (X509KeyManager) options.getKeyManagerFactory(vertx).getKeyManagers()[0];
      String alias =
          requireNonNullElse(
              keys.chooseServerAlias("RSA", null, null),
              String.valueOf(keys.chooseServerAlias("EC", null, null)));
      PrivateKey key = keys.getPrivateKey(alias);
      Certificate certificate = keys.getCertificateChain(alias)[0];
      Signature signature =
          Signature.getInstance(
              key.getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA");
      signature.initSign(key);
      byte[] signed = signature.sign();
      signature.initVerify(certificate.getPublicKey());
      return signature.verify(signed);
    } catch (Exception e) {
      return false;
    }
  }
}
