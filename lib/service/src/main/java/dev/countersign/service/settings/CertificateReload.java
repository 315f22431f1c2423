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
    TlsSettings.Source source = TlsSettings.Source.read(Environment.ofProcess());
    loaded = digest(source);
    vertx.setPeriodic(
        source.reloadPeriod().toMillis(),
        timer ->
            vertx
                .executeBlocking(() -> reloadIfChanged(tls.get(), digest(source)))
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

  private static String digest(TlsSettings.Source source) throws IOException {
    return Secrets.sha256(
        Files.readString(source.certificate(), ISO_8859_1)
            + Files.readString(source.key(), ISO_8859_1));
  }
}
