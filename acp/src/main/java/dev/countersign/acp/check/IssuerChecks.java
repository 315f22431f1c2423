package dev.countersign.acp.check;

import dev.countersign.acp.authn.oidc.IssuerProbe;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.settings.ClaimSettings;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.service.check.Report;
import io.vertx.core.Vertx;
import java.time.InstantSource;
import java.util.Optional;

/** Tries each OpenID Connect issuer. */
public final class IssuerChecks {
  private IssuerChecks() {}

  public static void run(
      AcpSettings settings,
      Vertx vertx,
      InstantSource clock,
      Optional<String> user,
      Report report) {
    for (IssuerSettings issuer : settings.issuers()) {
      new IssuerProbe(issuer, vertx, clock, report).run(settings.origin());
      user.filter(name -> Names.sourceOf(name.replaceFirst("/", ":")).equals(issuer.source()))
          .ifPresent(name -> report.warn("user " + name, whereItIsFound(issuer.claims())));
    }
  }

  private static String whereItIsFound(ClaimSettings claims) {
    return ("cannot be looked up, since an issuer describes a user only in that user's token. The"
            + " name would come from %s, the id from %s and the groups from %s; send such a token"
            + " to GET /sessions/self to see them")
        .formatted(claims.name(), claims.id(), claims.groups());
  }
}
