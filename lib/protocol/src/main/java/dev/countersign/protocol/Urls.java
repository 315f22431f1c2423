package dev.countersign.protocol;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.regex.Pattern;

/** The rules for policy URIs and origins. */
public final class Urls {
  public static final int MAX_LENGTH = 512;

  private static final Pattern EMPTY_OR_DOT_SEGMENT = Pattern.compile("/\\.{0,2}(/|$)");

  private Urls() {}

  /**
   * Returns the text if it can be a URI_acp. Such a URI is compared as text, and needs no escaping
   * in a quoted header value or in JSON.
   */
  public static String checkPolicy(String text) {
    String path = parse(text).getRawPath();
    // Clients append /grants and send credentials there, so the path must mean just what it says.
    if (!path.matches("/[A-Za-z0-9._~/-]+") || EMPTY_OR_DOT_SEGMENT.matcher(path).find()) {
      throw new InvalidInputException(
          "a policy URI needs a path of letters, digits and . _ ~ -, such as https://acp.example/policies/ID");
    }
    return text;
  }

  /** The URL's origin (RFC 6454 section 6.2): lower case, and without a default port. */
  public static String origin(URI url) {
    if (url.getScheme() == null || url.getHost() == null) {
      throw new InvalidInputException("the URL needs a scheme and a host");
    }
    String scheme = url.getScheme().toLowerCase(Locale.ROOT);
    int defaultPort = scheme.equals("https") ? 443 : 80;
    String port = url.getPort() == -1 || url.getPort() == defaultPort ? "" : ":" + url.getPort();
    return scheme + "://" + url.getHost().toLowerCase(Locale.ROOT) + port;
  }

  /** Reads a URL that holds nothing but an origin, and returns that origin. */
  public static String parseOrigin(String text) {
    URI url = parse(text);
    if (!url.getRawPath().isEmpty() && !url.getRawPath().equals("/")) {
      throw new InvalidInputException("an origin has no path");
    }
    return origin(url);
  }

  /** Reads an HTTP or HTTPS URL that has no user, query or fragment. */
  public static URI parse(String text) {
    if (text.length() > MAX_LENGTH || !text.chars().allMatch(c -> c > ' ' && c < 0x7f)) {
      throw new InvalidInputException(
          "a URL has at most " + MAX_LENGTH + " ASCII characters and no spaces");
    }
    URI url;
    try {
      url = new URI(text);
    } catch (URISyntaxException e) {
      throw new InvalidInputException("not a URL: " + e.getReason());
    }
    if (!("https".equals(url.getScheme()) || "http".equals(url.getScheme()))
        || url.getHost() == null) {
      throw new InvalidInputException(
          "the URL must start with https:// or http:// and a host name");
    }
    if (url.getRawUserInfo() != null || url.getRawQuery() != null || url.getRawFragment() != null) {
      throw new InvalidInputException("the URL must have no user, query or fragment");
    }
    return url;
  }
}
