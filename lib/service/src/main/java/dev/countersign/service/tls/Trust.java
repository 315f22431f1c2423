package dev.countersign.service.tls;

import io.vertx.core.Vertx;
import io.vertx.core.net.TrustOptions;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Whom an outgoing TLS connection accepts. Every connection that a service opens takes its trust
 * from here: Vert.x's clients as their trust options, and others as a socket factory. The host name
 * is checked too, whether or not the library asks for that.
 */
public final class Trust implements TrustOptions {
  private final String caSetting;
  private final String urlSetting;
  private final Optional<List<X509Certificate>> authorities;
  private final boolean checksHost;
  private final Consumer<UntrustedServer> witness;

  /** Trusts these CAs alone, or else the platform's. Refusals name one of the two settings. */
  public Trust(String caSetting, String urlSetting, Optional<List<X509Certificate>> authorities) {
    this(caSetting, urlSetting, authorities, true, refusal -> {});
  }

  private Trust(
      String caSetting,
      String urlSetting,
      Optional<List<X509Certificate>> authorities,
      boolean checksHost,
      Consumer<UntrustedServer> witness) {
    this.caSetting = caSetting;
    this.urlSetting = urlSetting;
    this.authorities = authorities;
    this.checksHost = checksHost;
    this.witness = witness;
  }

  /** Accepts any server that the CAs have signed for. That is safe only if they sign for one. */
  public Trust unsafeForAnyHost() {
    return new Trust(caSetting, urlSetting, authorities, false, witness);
  }

  /** Also tells of each refusal, for a library that drops the cause of a failed handshake. */
  public Trust reportingTo(Consumer<UntrustedServer> other) {
    return new Trust(caSetting, urlSetting, authorities, checksHost, other);
  }

  /** May read the platform's CAs from disk, so do not call it on an event loop. */
  public SSLSocketFactory sockets() {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, new TrustManager[] {manager()}, null);
      return context.getSocketFactory();
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this Java runtime cannot set up TLS", e);
    }
  }

  @Override
  public TrustManagerFactory getTrustManagerFactory(Vertx vertx) throws Exception {
    return TrustOptions.wrap(manager()).getTrustManagerFactory(vertx);
  }

  /** No server name has trust of its own. */
  @Override
  public Function<String, TrustManager @Nullable []> trustManagerMapper(Vertx vertx) {
    return serverName -> null;
  }

  @Override
  public Trust copy() {
    return this;
  }

  private TrustManager manager() throws GeneralSecurityException, IOException {
    TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
    factory.init(authorities.isPresent() ? storeOf(authorities.get()) : null);
    return new ServerVerifier(
        (X509ExtendedTrustManager) factory.getTrustManagers()[0],
        checksHost,
        caSetting,
        urlSetting,
        witness);
  }

  private static KeyStore storeOf(List<X509Certificate> certificates)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (X509Certificate certificate : certificates) {
      store.setCertificateEntry("ca" + store.size(), certificate);
    }
    return store;
  }
}
