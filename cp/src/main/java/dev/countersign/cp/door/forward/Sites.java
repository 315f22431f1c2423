package dev.countersign.cp.door.forward;

import dev.countersign.cp.settings.Site;
import dev.countersign.protocol.Text;
import dev.countersign.service.problem.Problem;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jboss.logging.Logger;

/** Finds the site whose guards decide a check, without leaving the choice to the client. */
final class Sites {
  private static final Logger LOG = Logger.getLogger(Sites.class);
  private static final String NAME_THE_SITE =
      "this CP has sites at several hosts, and a client could choose among them: have the proxy ask at "
          + AuthRequest.PATH_FOR_SITE
          + ", as the examples in docs/forward-auth.md do";

  private final List<Site> longestPathFirst;
  private final boolean severalOrigins;
  private final AtomicBoolean warned = new AtomicBoolean();

  Sites(List<Site> longestPathFirst) {
    this.longestPathFirst = longestPathFirst;
    severalOrigins = longestPathFirst.stream().map(Site::origin).distinct().count() > 1;
  }

  Site find(AuthRequest check) {
    Site site = at(check.request());
    if (check.label().isPresent()) {
      requireLabel(site, check.label().get());
    } else if (severalOrigins) {
      refuseOrWarn(check);
    }
    return site;
  }

  private Site at(OriginalRequest request) {
    return longestPathFirst.stream()
        .filter(site -> site.isAt(request.host()))
        .filter(site -> (request.path() + "/").startsWith(site.path() + "/"))
        .findFirst()
        .orElseThrow(() -> new Problem(403, "no site is configured for this host and path"));
  }

  /** A proxy may route by other rules than the CP's: without the port, or blind to case. */
  private void requireLabel(Site site, String label) {
    if (longestPathFirst.stream().noneMatch(known -> known.label().equals(label))) {
      throw new Problem(
          403,
          "the proxy asks for a site that is not configured: COUNTERSIGN_FORWARD_%s_URL is not set"
              .formatted(Text.abridged(label)));
    }
    if (!site.label().equals(label)) {
      throw new Problem(
          403,
          "the proxy asks for the site %s, but the host and path belong to the site %s"
              .formatted(label, site.label()));
    }
  }

  /**
   * nginx need not route by the {@code Host} that it reports, and the example of release 0.1.0 did
   * not. Traefik, Caddy and Envoy route by it, so their checks keep working.
   */
  private void refuseOrWarn(AuthRequest check) {
    if (check.comesThroughNginxUpstream()) {
      throw new Problem(403, NAME_THE_SITE);
    }
    if (!warned.getAndSet(true)) {
      LOG.warnf("A forward-auth check named no site, although %s.", NAME_THE_SITE);
    }
  }
}
