package dev.countersign.service.check;

import dev.countersign.service.settings.Environment;
import dev.countersign.service.settings.ServerSettings;
import dev.countersign.service.settings.SettingException;
import dev.countersign.service.settings.TlsSettings;
import dev.countersign.service.tls.Certificates;
import io.vertx.core.Vertx;
import io.vertx.core.net.PemKeyCertOptions;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Looks at the listener's certificate as a client would, and at the dates in each CA file. */
final class CertificateChecks {
  private static final String SUBJECT = "certificate";
  private static final String PROXIES = "COUNTERSIGN_TRUSTED_PROXIES";
  private static final Duration SOON = Duration.ofDays(14);

  private final Environment env;
  private final Report report;
  private final Instant now = Instant.now();

  CertificateChecks(Environment env, Report report) {
    this.env = env;
    this.report = report;
  }

  void run(Vertx vertx) {
    if (env.flag(TlsSettings.PLAIN_HTTP)) {
      report.warn(SUBJECT, "there is none, so only loopback or a TLS proxy may reach the service");
    } else {
      checkListener(vertx);
    }
    env.readSoFar().stream().filter(name -> name.endsWith("_CA_FILE")).forEach(this::checkCaFile);
  }

  private void checkListener(Vertx vertx) {
    List<X509Certificate> chain;
    try {
      chain = env.certificates(TlsSettings.CERTIFICATE).orElseThrow();
    } catch (SettingException e) {
      report.fail(SUBJECT, e, e.setting());
      return;
    }
    int before = report.failures();
    checkKey(vertx);
    checkDates(chain);
    checkOrder(chain);
    checkNames(chain.get(0));
    if (report.failures() == before) {
      report.ok(
          SUBJECT,
          "it is for %s, matches its key, and is valid until %s"
              .formatted(
                  String.join(", ", Certificates.names(chain.get(0))),
                  chain.get(0).getNotAfter().toInstant()));
    }
  }

  private void checkKey(Vertx vertx) {
    TlsSettings.Source files = TlsSettings.Source.read(env);
    PemKeyCertOptions pair =
        new PemKeyCertOptions()
            .setCertPath(files.certificate().toString())
            .setKeyPath(files.key().toString());
    if (!TlsSettings.belongTogether(pair, vertx)) {
      report.fail(
          SUBJECT,
          "the key is not that of the first certificate, or a file is not unencrypted PEM",
          TlsSettings.KEY);
    }
  }

  private void checkDates(List<X509Certificate> chain) {
    for (X509Certificate link : chain) {
      Optional<String> outOfDate = Certificates.outOfDate(link, now);
      if (outOfDate.isPresent()) {
        report.fail(SUBJECT, nameOf(link) + " " + outOfDate.get(), TlsSettings.CERTIFICATE);
      } else if (Certificates.outOfDate(link, now.plus(SOON)).isPresent()) {
        report.warn(SUBJECT, nameOf(link) + " expires soon, at " + link.getNotAfter().toInstant());
      }
    }
  }

  private void checkOrder(List<X509Certificate> chain) {
    for (int i = 1; i < chain.size(); i++) {
      try {
        chain.get(i - 1).verify(chain.get(i).getPublicKey());
      } catch (GeneralSecurityException e) {
        report.warn(
            SUBJECT,
            "%s is not signed by the next one in %s, so clients may refuse it"
                .formatted(nameOf(chain.get(i - 1)), TlsSettings.CERTIFICATE));
      }
    }
  }

  private void checkNames(X509Certificate own) {
    List<String> uncovered =
        ServerSettings.origins(env).stream()
            .map(origin -> URI.create(origin).getHost())
            .filter(host -> !Certificates.covers(own, host))
            .toList();
    String detail =
        "it is for %s, and not for %s"
            .formatted(String.join(", ", Certificates.names(own)), String.join(", ", uncovered));
    if (!uncovered.isEmpty() && env.optional(PROXIES).isPresent()) {
      report.warn(SUBJECT, detail + ", so a proxy must show clients another one");
    } else if (!uncovered.isEmpty()) {
      report.fail(SUBJECT, detail, TlsSettings.CERTIFICATE + " or COUNTERSIGN_URL");
    }
  }

  /** Bundles often keep old CAs, so only one with no lasting CA at all is worth a word. */
  private void checkCaFile(String setting) {
    env.certificates(setting)
        .filter(
            all ->
                all.stream().allMatch(ca -> Certificates.outOfDate(ca, now.plus(SOON)).isPresent()))
        .ifPresent(all -> report.warn(setting, "each CA in it has expired, or soon will"));
  }

  private static String nameOf(X509Certificate certificate) {
    return certificate.getSubjectX500Principal().getName();
  }
}
