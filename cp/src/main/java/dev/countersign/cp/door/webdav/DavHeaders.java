package dev.countersign.cp.door.webdav;

import dev.countersign.cp.name.Name;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.problem.Problem;
import io.vertx.core.MultiMap;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The headers of a WebDAV request. Each is read only when asked for, and refused if malformed. */
record DavHeaders(MultiMap all) {
  private static final Duration MAX_TIMEOUT = Duration.ofHours(1);
  private static final Pattern TIMEOUT = Pattern.compile("Second-([0-9]{1,10})");

  /** The header's value; empty also when it is blank. */
  Optional<String> get(String header) {
    return Optional.ofNullable(all.get(header)).filter(value -> !value.isBlank());
  }

  /** The {@code Depth}, which must be one of these. */
  String depth(String... allowed) {
    String depth = get("Depth").orElse("infinity").toLowerCase(Locale.ROOT);
    if (!List.of(allowed).contains(depth)) {
      throw new InvalidInputException("Depth must be " + String.join(" or ", allowed) + " here");
    }
    return depth;
  }

  /** Ports are not compared, since a proxy may have changed them. */
  Name destination() {
    String url =
        get("Destination")
            .orElseThrow(() -> new InvalidInputException("COPY and MOVE need a Destination"));
    Optional<String> ownHost = DavPaths.hostOf("http://" + get("Host").orElse("") + "/");
    boolean isHere = DavPaths.hostOf(url).or(() -> ownHost).equals(ownHost);
    return DavPaths.ofUrl(url)
        .filter(name -> isHere)
        .orElseThrow(
            () ->
                new Problem(
                    502, "the Destination must lie under " + DavPaths.PREFIX + " at this host"));
  }

  boolean mayOverwrite() {
    String overwrite = get("Overwrite").orElse("T").toUpperCase(Locale.ROOT);
    if (!overwrite.matches("[TF]")) {
      throw new InvalidInputException("Overwrite must be T or F");
    }
    return overwrite.equals("T");
  }

  IfHeader ifHeader() {
    return IfHeader.parse(get("If").orElse(""));
  }

  String lockToken() {
    return get("Lock-Token")
        .map(header -> header.replaceAll("^<|>$", ""))
        .orElseThrow(() -> new InvalidInputException("UNLOCK needs Lock-Token"));
  }

  /** How long a lock is granted: as long as the client asks, from a second to an hour. */
  Duration lockTimeout() {
    Matcher asked = TIMEOUT.matcher(get("Timeout").orElse(""));
    return asked.lookingAt()
        ? Duration.ofSeconds(
            Math.max(1, Math.min(MAX_TIMEOUT.toSeconds(), Long.parseLong(asked.group(1)))))
        : MAX_TIMEOUT;
  }
}
