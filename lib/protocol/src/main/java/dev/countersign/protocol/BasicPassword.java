package dev.countersign.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.Optional;

/** A token as the password of HTTP's Basic scheme, for clients that can send nothing else. */
public final class BasicPassword {
  public static final String CHALLENGE = "Basic realm=\"countersign\"";

  private static final String SCHEME = "Basic ";

  private BasicPassword() {}

  /** The password in an {@code Authorization} header; empty if that is not well-formed Basic. */
  public static Optional<String> in(String authorization) {
    return pairIn(authorization).map(pair -> pair.substring(pair.lastIndexOf(':') + 1));
  }

  /** The user's name that goes with {@link #in}. */
  public static Optional<String> userIn(String authorization) {
    return pairIn(authorization).map(pair -> pair.substring(0, Math.max(0, pair.lastIndexOf(':'))));
  }

  private static Optional<String> pairIn(String authorization) {
    if (!authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return Optional.empty();
    }
    try {
      String pair =
          new String(
              Base64.getDecoder().decode(authorization.substring(SCHEME.length()).strip()), UTF_8);
      return Optional.of(pair);
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }
}
