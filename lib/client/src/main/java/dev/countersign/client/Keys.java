package dev.countersign.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.Descriptor;
import dev.countersign.protocol.Grant;
import dev.countersign.protocol.VerificationException;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The services' public keys: fetched with no credentials, checked, and held against the pins. */
final class Keys {
  private static final Duration DESCRIPTOR_LIFETIME = Duration.ofMinutes(1);
  private static final int MAX_PUBLISHED_KEYS = 32;

  private record Known(VerifyingKey key, Instant until) {}

  private final Map<URI, Known> cpKeys = new ConcurrentHashMap<>();
  private final Transport transport;
  private final Map<URI, Set<String>> pins;
  private final InstantSource clock;

  Keys(Transport transport, Map<URI, Set<String>> pins, InstantSource clock) {
    this.transport = transport;
    this.pins = pins;
    this.clock = clock;
  }

  VerifyingKey ofCp(URI cp) throws IOException {
    Known known = cpKeys.get(cp);
    if (known == null || clock.instant().isAfter(known.until())) {
      VerifyingKey key = pinned(cp, List.of(describedKey(cp))).get(0);
      known = new Known(key, clock.instant().plus(DESCRIPTOR_LIFETIME));
      cpKeys.put(cp, known);
    }
    return known.key();
  }

  List<VerifyingKey> ofAcp(URI acp) throws IOException {
    return pinned(
        acp,
        transport
            .send(Request.of("GET", acp, Wire.JWKS_PATH))
            .json(set -> set.required("keys").list(1, MAX_PUBLISHED_KEYS, VerifyingKey::fromJwk)));
  }

  /** Without a pin there is nothing to add to TLS: the keys would come from the grant's sender. */
  void checkSigner(URI acp, Grant grant) throws IOException {
    if (pins.containsKey(acp)) {
      try {
        grant.verify(ofAcp(acp));
      } catch (VerificationException e) {
        throw new CountersignException(
            Kind.UNTRUSTED,
            "no pinned key of %s signed its grant: %s".formatted(acp, e.getMessage()),
            e);
      }
    }
  }

  private VerifyingKey describedKey(URI cp) throws IOException {
    Response answer = transport.send(Request.of("GET", cp, Wire.DESCRIPTOR_PATH)).orThrow();
    try {
      return Descriptor.verify(new String(answer.bytes(Response.MAX_SMALL_BYTES), UTF_8), cp).key();
    } catch (VerificationException e) {
      throw new CountersignException(
          Kind.UNTRUSTED, "the key of %s cannot be believed: %s".formatted(cp, e.getMessage()), e);
    }
  }

  private List<VerifyingKey> pinned(URI service, List<VerifyingKey> shown)
      throws CountersignException {
    Set<String> wanted = pins.get(service);
    List<VerifyingKey> kept =
        shown.stream().filter(key -> wanted == null || wanted.contains(key.thumbprint())).toList();
    if (kept.isEmpty()) {
      throw new CountersignException(
          Kind.UNTRUSTED,
          "%s shows the key %s, which is not pinned for it"
              .formatted(service, shown.get(0).thumbprint()));
    }
    return kept;
  }
}
