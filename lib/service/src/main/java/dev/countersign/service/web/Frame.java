package dev.countersign.service.web;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the layout shows around a page. Every template is given one as {@code frame}, and a template
 * that reads it declares it in its first line.
 *
 * @param nonce lets the page's own scripts and styles past its content security policy
 * @param csrf the token for the page's forms, or null if the request came without cookies
 */
public record Frame(
    String site,
    String nonce,
    @Nullable String csrf,
    @Nullable String signedIn,
    List<Link> navigation,
    @Nullable String error,
    @Nullable String notice) {

  /** An entry of the main navigation. */
  public record Link(String label, String href, boolean isCurrent) {}
}
