package dev.countersign.service.http;

import dev.countersign.protocol.Grant;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.M2;
import dev.countersign.protocol.VerificationException;
import dev.countersign.protocol.VerifiedGrant;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.protocol.Wire;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Optional;

/** The headers of message 5: the parts of a grant that its verifier does not already hold. */
public record GrantFields(int level, int lifetime, String signature) {
  public static Optional<GrantFields> from(MultiMap headers) {
    if (!headers.contains(Wire.LEVEL_HEADER)
        && !headers.contains(Wire.LIFETIME_HEADER)
        && !headers.contains(Wire.SIGNATURE_HEADER)) {
      return Optional.empty();
    }
    return Optional.of(
        new GrantFields(
            number(headers, Wire.LEVEL_HEADER, 0, Wire.MAX_LEVEL),
            number(headers, Wire.LIFETIME_HEADER, 1, Wire.MAX_LIFETIME),
            single(headers, Wire.SIGNATURE_HEADER)));
  }

  /**
   * M2 takes its policy and its CP's key from the verifier, which defeats attacks A and B. During a
   * rotation the verifier has two keys.
   */
  public VerifiedGrant verify(
      String token, String policy, List<VerifyingKey> own, List<VerifyingKey> signers)
      throws VerificationException {
    return verifyOneOf(
        own.stream().map(key -> new M2(token, level, lifetime, policy, key)).toList(), signers);
  }

  /** Checks that one of the signers signed one of the candidates, or fails as the last one does. */
  public VerifiedGrant verifyOneOf(List<M2> candidates, List<VerifyingKey> signers)
      throws VerificationException {
    try {
      return new Grant(candidates.get(0), signature).verify(signers);
    } catch (VerificationException e) {
      if (candidates.size() == 1) {
        throw e;
      }
      return verifyOneOf(candidates.subList(1, candidates.size()), signers);
    }
  }

  private static int number(MultiMap headers, String name, int min, int max) {
    String text = single(headers, name);
    if (!text.matches("0|[1-9][0-9]{0,9}")
        || Long.parseLong(text) < min
        || Long.parseLong(text) > max) {
      throw new InvalidInputException(
          "%s must be a whole number from %d to %d".formatted(name, min, max));
    }
    return Integer.parseInt(text);
  }

  private static String single(MultiMap headers, String name) {
    List<String> values = headers.getAll(name);
    if (values.size() != 1) {
      throw new InvalidInputException(
          "a request with a grant needs exactly one " + name + " header");
    }
    return values.get(0);
  }

  @Override
  public String toString() {
    return "a grant of level " + level;
  }
}
