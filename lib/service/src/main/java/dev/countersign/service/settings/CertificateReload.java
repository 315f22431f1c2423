package dev.countersign.service.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.countersign.protocol.Secrets;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.tls.CertificateUpdatedEvent;
import io.quarkus.tls.TlsConfiguration;
import io.quarkus.tls.TlsConfigurationRegistry;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Event;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jboss.logging.Logger;

/**
 * Reloads the certificate once its files have changed. Quarkus's own timer reloads regardless, and
 * Vert.x drops the connections that arrive during a reload.
 */
@Singleton
class CertificateReload {
  private static final Logger LOG = Logger.getLogger(CertificateReload.class);

  private final Event<CertificateUpdatedEvent> updates;
  private String loaded = "";

  CertificateReload(Event<CertificateUpdatedEvent> updates) {
    this.updates = updates;
  }

  void watch(@Observes StartupEvent start, TlsConfigurationRegistry registry, Vertx vertx)
      throws IOException {
    Optional<TlsConfiguration> tls = registry.get(TlsSettings.NAME);
    if (tls.isEmpty()) {
      return;
    }
    Environment env = Environment.ofProcess();
    Path certificate = env.readableFile(TlsSettings.CERTIFICATE, "a PEM certificate chain");
    Path key = env.readableFile(TlsSettings.KEY, "a PEM private key");
    loaded = digest(certificate, key);
    vertx.setPeriodic(
        TlsSettings.reloadPeriod(env).toMillis(),
        timer ->
            vertx
                .executeBlocking(() -> reloadIfChanged(tls.get(), digest(certificate, key)))
                .onFailure(cause -> LOG.warnf("The certificate was not reloaded: %s", cause)));
  }

  private synchronized boolean reloadIfChanged(TlsConfiguration tls, String found) {
    if (found.equals(loaded) || !tls.reload()) {
      return false;
    }
    loaded = found;
    updates.fire(new CertificateUpdatedEvent(TlsSettings.NAME, tls));
    return true;
  }

  private static String digest(Path certificate, Path key) throws IOException {
    return Secrets.sha256(
        Files.readString(certificate, ISO_8859_1) + Files.readString(key, ISO_8859_1));
  }
}
