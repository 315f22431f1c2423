package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.VerificationException.Failure;
import java.net.URI;
import java.util.List;

/** A CP's signed statement of the origins at which its key may be believed. */
public final class Descriptor {
  public static final int MAX_ORIGINS = 16;

  private static final String TYPE = "countersign-cp";

  private final VerifyingKey key;
  private final List<String> origins;

  private Descriptor(VerifyingKey key, List<String> origins) {
    this.key = key;
    this.origins = origins;
  }

  public static String sign(SigningKey cp, List<String> origins) {
    ObjectNode payload = Json.object();
    payload.set("origins", Json.strings(origins.stream().map(Urls::parseOrigin).toList()));
    return Jws.sign(cp, "jwk", cp.verifyingKey().toJwk(), TYPE, Json.bytes(payload));
  }

  /**
   * Checks a descriptor that was fetched from {@code source}. Without the check of its origins, a
   * rogue CP could show another CP's key as its own, which is the paper's attack B.
   */
  public static Descriptor verify(String compact, URI source) throws VerificationException {
    Jws jws = Jws.parse(compact.strip());
    VerifyingKey key = jws.keyMember("jwk", TYPE, VerifyingKey::fromJwk);
    jws.verify(key, jws.payload());
    List<String> origins = origins(jws.payload());
    String origin = Urls.origin(source);
    if (!origins.contains(origin)) {
      throw new VerificationException(
          Failure.ORIGIN,
          "the descriptor is for %s, not for %s".formatted(String.join(", ", origins), origin));
    }
    return new Descriptor(key, origins);
  }

  public VerifyingKey key() {
    return key;
  }

  public List<String> origins() {
    return origins;
  }

  private static List<String> origins(byte[] payload) throws VerificationException {
    try {
      return JsonInput.parse(payload)
          .only("origins")
          .required("origins")
          .list(1, MAX_ORIGINS, origin -> origin.text(Urls::parseOrigin));
    } catch (InvalidInputException e) {
      throw new VerificationException(
          Failure.MALFORMED, "the descriptor is malformed: " + e.getMessage());
    }
  }
}
