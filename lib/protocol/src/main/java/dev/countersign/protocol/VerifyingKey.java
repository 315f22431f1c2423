package dev.countersign.protocol;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigInteger;
import org.bouncycastle.crypto.Signer;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.jspecify.annotations.Nullable;

/** A public key: the paper's Pub_ACP or Pub_CP. Two keys are equal when their thumbprints are. */
public final class VerifyingKey {
  public static final int MIN_RSA_BITS = 2048;
  public static final int MAX_RSA_BITS = 8192;

  private final AsymmetricKeyParameter material;
  private final Algorithm algorithm;
  private final String thumbprint;

  VerifyingKey(AsymmetricKeyParameter material) {
    this.material = material;
    this.algorithm = algorithmOf(material);
    this.thumbprint = Secrets.sha256(Jwk.write(material).toString());
  }

  public static VerifyingKey fromJwk(JsonInput jwk) {
    AsymmetricKeyParameter material = Jwk.readPublic(jwk);
    VerifyingKey key = jwk.checked(() -> new VerifyingKey(material));
    String expected = key.algorithm.joseName();
    if (!jwk.optional("alg").map(alg -> alg.text(16)).orElse(expected).equals(expected)) {
      throw jwk.required("alg").invalid("must be " + expected + " for this type of key");
    }
    return key;
  }

  /** Reads a JWK or a PEM {@code PUBLIC KEY}. */
  public static VerifyingKey parse(String text) {
    String key = trimmed(text);
    return key.startsWith("{")
        ? fromJwk(JsonInput.parse(key))
        : new VerifyingKey(Pem.readPublic(key));
  }

  /** Returns the text if it has the form of a thumbprint. */
  public static String checkThumbprint(String text) {
    if (!text.matches("[A-Za-z0-9_-]{43}")) {
      throw new InvalidInputException("a thumbprint has 43 characters of base64url");
    }
    return text;
  }

  public Algorithm algorithm() {
    return algorithm;
  }

  /** The key's id: its RFC 7638 SHA-256 thumbprint. */
  public String thumbprint() {
    return thumbprint;
  }

  /** The RFC 7638 members alone, as M2 and guards carry them. */
  public ObjectNode toJwk() {
    return Jwk.write(material);
  }

  /** The JWK with the labels that readers of a key set expect. */
  public ObjectNode toPublishedJwk() {
    return toJwk().put("kid", thumbprint).put("alg", algorithm.joseName()).put("use", "sig");
  }

  public String toPem() {
    return Pem.write(material);
  }

  boolean verifies(byte[] message, byte[] signature) {
    // RFC 8017 section 8.2.2: BouncyCastle would also take a signature with its zeros dropped.
    if (material instanceof RSAKeyParameters rsa
        && signature.length != (rsa.getModulus().bitLength() + 7) / 8) {
      return false;
    }
    Signer verifier = algorithm.newSigner();
    verifier.init(false, material);
    verifier.update(message, 0, message.length);
    return verifier.verifySignature(signature);
  }

  static String trimmed(String keyText) {
    return keyText.replace("\uFEFF", "").strip();
  }

  private static Algorithm algorithmOf(AsymmetricKeyParameter material) {
    if (material instanceof Ed25519PublicKeyParameters) {
      return Algorithm.EDDSA;
    }
    if (material instanceof ECPublicKeyParameters ec
        && ec.getParameters().getCurve().equals(Jwk.P256.getCurve())) {
      return Algorithm.ES256;
    }
    if (material instanceof RSAKeyParameters rsa) {
      checkStrength(rsa);
      return Algorithm.RS256;
    }
    throw unsupportedType();
  }

  static InvalidInputException unsupportedType() {
    return new InvalidInputException("the key must be Ed25519, RSA or P-256");
  }

  private static void checkStrength(RSAKeyParameters rsa) {
    int bits = rsa.getModulus().bitLength();
    if (bits < MIN_RSA_BITS || bits > MAX_RSA_BITS) {
      throw new InvalidInputException(
          "an RSA key must have from %d to %d bits, not %d"
              .formatted(MIN_RSA_BITS, MAX_RSA_BITS, bits));
    }
    BigInteger exponent = rsa.getExponent();
    if (exponent.bitLength() < 2 || exponent.bitLength() > 32 || !exponent.testBit(0)) {
      throw new InvalidInputException("an RSA exponent must be odd, at least 3 and below 2^32");
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof VerifyingKey key && thumbprint.equals(key.thumbprint);
  }

  @Override
  public int hashCode() {
    return thumbprint.hashCode();
  }

  @Override
  public String toString() {
    return algorithm.joseName() + " " + thumbprint;
  }
}
