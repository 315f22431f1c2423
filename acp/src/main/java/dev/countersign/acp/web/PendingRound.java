package dev.countersign.acp.web;

import dev.countersign.protocol.Urls;
import java.net.URI;
import java.util.List;

/**
 * A round as the pages that interrupt it show it: the sign-in, the consent and the denial.
 *
 * @param path the round's own page, to which their forms post
 * @param origin the CP that asks for the grant
 * @param partners where someone with no account here may sign in instead
 */
public record PendingRound(String path, String origin, List<Partner> partners) {
  /** A policy at another ACP. */
  public record Partner(String policy) {
    public String origin() {
      return Urls.origin(URI.create(policy));
    }
  }
}
