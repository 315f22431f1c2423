package dev.countersign.protocol;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the slips in copying a policy's URI from its text alone, since a CP never asks an ACP.
 * Other programs may form their URIs as they like, so only what is nearly one of ours is suspect.
 */
public final class PolicyAddresses {
  private static final int ID_LENGTH = 32;
  private static final String IS_PAGE =
      "this is the address of a page; copy the URI that the policy's page shows.";
  private static final Pattern PARTS =
      Pattern.compile(
          "(?<origin>[^/]+//[^/]+)(?<console>/console)?/policies/(?<id>[^/]+)(?<rest>.*)");

  /** Fewer digits could be a serial number, and an id with more was not cut. */
  private static final Pattern NEARLY_AN_ID = Pattern.compile("(\\p{XDigit}{5,32})[._~-]*");

  private PolicyAddresses() {}

  public static boolean isId(String text) {
    return text.matches("[0-9a-f]{" + ID_LENGTH + "}");
  }

  /** What seems wrong with a URI that {@link Urls#checkPolicy} takes, with its full stop. */
  public static Optional<String> slipIn(String uri) {
    Matcher parts = PARTS.matcher(uri);
    if (!parts.matches()) {
      return uri.matches("[^/]+//[^/]+/(console|files|rounds)/.*|[^/]+//[^/]+/policies")
          ? Optional.of(IS_PAGE)
          : Optional.empty();
    }
    Matcher id = NEARLY_AN_ID.matcher(parts.group("id"));
    String digits = id.matches() ? id.group(1).toLowerCase(Locale.ROOT) : "";
    String meant = parts.group("origin") + "/policies/" + digits;
    if (isId(digits)) {
      return meant.equals(uri)
          ? Optional.empty()
          : Optional.of("this is not the policy's own URI; did you mean " + meant + "?");
    }
    if (!digits.isEmpty()) {
      return Optional.of(
          "the policy's id has %d characters in place of %d; copy the whole URI again."
              .formatted(digits.length(), ID_LENGTH));
    }
    return Optional.ofNullable(parts.group("console")).map(page -> IS_PAGE);
  }
}
