package dev.countersign.client;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Text;
import dev.countersign.protocol.Urls;
import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An account, a container or a name at a CP. The parts are plain text, and the missing ones are
 * empty. A name is never tidied: {@code a//b} and {@code a/../b} are names of their own.
 */
public record Location(URI cp, String account, String container, String name) {
  private static final Pattern URL = Pattern.compile("(?s)(https?://[^/]*)/v1/(.*)");

  public Location {
    cp = Origins.of(cp);
    if (account.isEmpty() || (container.isEmpty() && !name.isEmpty())) {
      throw new InvalidInputException("a remote name has the form ACCOUNT[/CONTAINER[/NAME]]");
    }
    if (account.contains("/") || container.contains("/")) {
      throw new InvalidInputException("the name of an account or a container holds no slash");
    }
    if (!Text.isStorable(account + "/" + container + "/" + name)) {
      throw new InvalidInputException("a remote name holds no NUL and no half of a surrogate pair");
    }
  }

  /** Reads {@code https://cp.example/v1/account/container/name}, and decodes its escapes once. */
  public static Location parse(String url) {
    Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      throw new InvalidInputException(
          "a storage URL has the form https://HOST/v1/ACCOUNT[/CONTAINER[/NAME]]");
    }
    if (url.contains("?") || url.contains("#")) {
      throw new InvalidInputException("in a storage URL, write ? as %3F and # as %23");
    }
    return of(URI.create(Urls.parseOrigin(parts.group(1))), PercentCoding.decode(parts.group(2)));
  }

  /** Takes {@code account/container/name} literally, with no decoding. */
  public static Location of(URI cp, String path) {
    String[] parts = path.split("/", 3);
    return new Location(
        cp, parts[0], parts.length > 1 ? parts[1] : "", parts.length > 2 ? parts[2] : "");
  }

  public Location withName(String other) {
    return new Location(cp, account, container, other);
  }

  /** The plain {@code account/container/name}. */
  public String path() {
    return account
        + (container.isEmpty() ? "" : "/" + container)
        + (name.isEmpty() ? "" : "/" + name);
  }

  public URI url() {
    return URI.create(cp + "/v1/" + PercentCoding.encodePath(path()));
  }

  @Override
  public String toString() {
    return url().toString();
  }
}
