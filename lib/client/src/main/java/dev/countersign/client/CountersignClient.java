package dev.countersign.client;

import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.security.cert.Certificate;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A client for one user, at any number of CPs and ACPs. It is safe to share among threads, and
 * should be shared: it holds the connections, the sessions and the tokens.
 */
public final class CountersignClient {
  private static final List<String> OWN_HEADERS =
      List.of(Wire.TOKEN_HEADER, Wire.LEVEL_HEADER, Wire.LIFETIME_HEADER, Wire.SIGNATURE_HEADER);

  private final Map<URI, Acp> signedIn = new HashMap<>();
  private final Map<URI, Cp> cps = new ConcurrentHashMap<>();
  private final Map<URI, Credentials> cpUsers;
  private final InstantSource clock;
  private final Transport transport;
  private final Keys keys;
  private final MessageReporter reporter;

  private CountersignClient(Builder settings) {
    cpUsers = Map.copyOf(settings.cpUsers);
    clock = settings.clock;
    transport =
        new Transport(
            Trust.context(settings.authorities),
            settings.timeout,
            settings.plainHttp,
            settings.listener);
    keys = new Keys(transport, Map.copyOf(settings.pins), clock);
    reporter = new MessageReporter(settings.listener);
    settings.acpUsers.forEach(
        (acp, user) -> signedIn.put(acp, new Acp(acp, transport, keys, clock, user)));
  }

  public static Builder builder() {
    return new Builder();
  }

  /**
   * Sends any request to a CP, with the handshake done unseen. Every status but 401 is returned,
   * and a challenge that cannot be met is thrown. Tokens are got before a large body is sent.
   */
  public Response send(Request request) throws IOException {
    refuseOwnHeaders(request);
    return cp(request.url()).send(request);
  }

  /**
   * As {@link #send}, to a service behind forward auth. It cannot always be asked for tokens ahead,
   * so the body must be one that can be sent again.
   */
  public Response sendToSite(Request request) throws IOException {
    refuseOwnHeaders(request);
    return cp(request.url()).sendToSite(request);
  }

  /** Sends a request that brings its own credentials, such as an S3 signature, to any server. */
  public Response sendAsIs(Request request) throws IOException {
    return transport.send(request);
  }

  private static void refuseOwnHeaders(Request request) {
    if (OWN_HEADERS.stream().anyMatch(request.headers()::containsKey)) {
      throw new InvalidInputException("the client itself sets " + String.join(", ", OWN_HEADERS));
    }
  }

  public Storage storage() {
    return new Storage(this);
  }

  public Versions versions() {
    return new Versions(this);
  }

  public Guards guards() {
    return new Guards(this);
  }

  /** The CP at the URL's origin. */
  public Cp cp(URI url) {
    return cps.computeIfAbsent(Origins.of(url), this::connect);
  }

  /** The ACP at the URL's origin. */
  public Acp acp(URI url) {
    URI origin = Origins.of(url);
    Acp known = signedIn.get(origin);
    return known != null ? known : new Acp(origin, transport, keys, clock, null);
  }

  private Cp connect(URI cp) {
    Credentials user = cpUsers.get(cp);
    SessionKeeper session =
        user == null
            ? null
            : new SessionKeeper(cp, user, key -> Cp.signIn(cp, transport, clock, key), clock);
    Grants grants = new Grants(signedIn, transport, keys, reporter);
    return new Cp(
        new CpLink(cp, transport, session, new TokenCache(clock), grants, reporter, clock), keys);
  }

  /** A client's settings. Of a service's URL, only the origin counts. */
  public static final class Builder {
    private final Map<URI, Credentials> acpUsers = new HashMap<>();
    private final Map<URI, Credentials> cpUsers = new HashMap<>();
    private final Map<URI, Set<String>> pins = new HashMap<>();
    private final List<Certificate> authorities = new ArrayList<>();
    private Duration timeout = Duration.ofSeconds(60);
    private boolean plainHttp;
    private Listener listener = message -> {};
    private InstantSource clock = InstantSource.system();

    private Builder() {}

    /** Names an ACP that may be asked for grants. These credentials go nowhere else. */
    public Builder acpUser(URI acp, Credentials credentials) {
      acpUsers.put(Origins.of(acp), credentials);
      return this;
    }

    /** Acts at a CP as one of its users: an owner, or one who is billed beside the tokens. */
    public Builder cpUser(URI cp, Credentials credentials) {
      cpUsers.put(Origins.of(cp), credentials);
      return this;
    }

    /** Accepts from a CP or an ACP only the keys with these RFC 7638 thumbprints. */
    public Builder pin(URI service, Collection<String> thumbprints) {
      pins.put(Origins.of(service), Set.copyOf(thumbprints));
      return this;
    }

    /** Trusts the CA certificates in a PEM file, beside those of the platform. */
    public Builder trust(Path pemFile) throws IOException {
      authorities.addAll(Trust.read(pemFile));
      return this;
    }

    /** Allows {@code http://} to hosts other than this one. */
    public Builder allowPlainHttp(boolean allowed) {
      plainHttp = allowed;
      return this;
    }

    /** How long a service may be silent; 60 s unless set. A transfer may take any time. */
    public Builder timeout(Duration silence) {
      if (silence.isNegative() || silence.isZero()) {
        throw new InvalidInputException("a time-out must be longer than zero");
      }
      timeout = silence;
      return this;
    }

    public Builder listener(Listener watcher) {
      listener = watcher;
      return this;
    }

    /** The clock by which tokens and sessions are renewed. */
    public Builder clock(InstantSource source) {
      clock = source;
      return this;
    }

    public CountersignClient build() {
      return new CountersignClient(this);
    }
  }
}
