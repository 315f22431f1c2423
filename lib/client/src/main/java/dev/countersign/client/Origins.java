package dev.countersign.client;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Urls;
import java.net.URI;
import java.util.regex.Pattern;

/** A service is known by its origin: credentials, tokens and pins all belong to one. */
final class Origins {
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost|127(\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)){3}|\\[::1]");
  private static final int MAX_PORT = 65_535;

  private Origins() {}

  static URI of(URI url) {
    if (url.getPort() > MAX_PORT) {
      throw new InvalidInputException("a port is at most " + MAX_PORT);
    }
    return URI.create(Urls.origin(url));
  }

  /** Judges by the text alone, since whoever answers a DNS query could call any name loopback. */
  static boolean isLoopback(URI origin) {
    return LOOPBACK.matcher(origin.getHost()).matches();
  }
}
