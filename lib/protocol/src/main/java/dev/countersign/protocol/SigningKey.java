package dev.countersign.protocol;

import java.math.BigInteger;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.Signer;
import org.bouncycastle.crypto.generators.ECKeyPairGenerator;
import org.bouncycastle.crypto.generators.RSAKeyPairGenerator;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.ECKeyGenerationParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.params.RSAKeyGenerationParameters;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.bouncycastle.crypto.params.RSAPrivateCrtKeyParameters;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;

/** The private key of an ACP or a CP. */
public final class SigningKey {
  private static final int RSA_PRIME_CERTAINTY = 128;

  private final AsymmetricKeyParameter material;
  private final VerifyingKey verifyingKey;

  private SigningKey(AsymmetricKeyParameter material) {
    this.material = material;
    this.verifyingKey = new VerifyingKey(publicHalf(material));
  }

  public static SigningKey generate(Algorithm algorithm) {
    return new SigningKey(
        switch (algorithm) {
          case EDDSA -> new Ed25519PrivateKeyParameters(Secrets.source());
          case RS256 -> generateRsa();
          case ES256 -> generateP256();
        });
  }

  /** Reads a private JWK, or PEM in PKCS #8, PKCS #1 or SEC 1 form. */
  public static SigningKey parse(String text) {
    String key = VerifyingKey.trimmed(text);
    return key.startsWith("{")
        ? fromJwk(JsonInput.parse(key))
        : new SigningKey(Pem.readPrivate(key));
  }

  public VerifyingKey verifyingKey() {
    return verifyingKey;
  }

  /** The private key as PKCS #8. */
  public String toPem() {
    return Pem.write(material);
  }

  byte[] sign(byte[] message) {
    Signer signer = verifyingKey.algorithm().newSigner();
    signer.init(true, material);
    signer.update(message, 0, message.length);
    try {
      return signer.generateSignature();
    } catch (CryptoException e) {
      throw new IllegalStateException("could not sign with " + verifyingKey, e);
    }
  }

  private static SigningKey fromJwk(JsonInput jwk) {
    VerifyingKey declared = VerifyingKey.fromJwk(Jwk.publicHalf(jwk));
    SigningKey key = new SigningKey(Jwk.readPrivate(jwk, declared.algorithm()));
    if (!key.verifyingKey.equals(declared)) {
      throw new InvalidInputException("the JWK's private and public halves do not belong together");
    }
    return key;
  }

  private static AsymmetricKeyParameter publicHalf(AsymmetricKeyParameter key) {
    if (key instanceof Ed25519PrivateKeyParameters ed) {
      return ed.generatePublicKey();
    }
    if (key instanceof RSAPrivateCrtKeyParameters rsa) {
      return new RSAKeyParameters(false, rsa.getModulus(), rsa.getPublicExponent(), true);
    }
    if (key instanceof ECPrivateKeyParameters ec) {
      return new ECPublicKeyParameters(
          new FixedPointCombMultiplier().multiply(ec.getParameters().getG(), ec.getD()),
          ec.getParameters());
    }
    throw VerifyingKey.unsupportedType();
  }

  private static AsymmetricKeyParameter generateRsa() {
    RSAKeyPairGenerator generator = new RSAKeyPairGenerator();
    generator.init(
        new RSAKeyGenerationParameters(
            BigInteger.valueOf(65537),
            Secrets.source(),
            VerifyingKey.MIN_RSA_BITS,
            RSA_PRIME_CERTAINTY));
    return generator.generateKeyPair().getPrivate();
  }

  private static AsymmetricKeyParameter generateP256() {
    ECKeyPairGenerator generator = new ECKeyPairGenerator();
    generator.init(new ECKeyGenerationParameters(Jwk.P256, Secrets.source()));
    return generator.generateKeyPair().getPrivate();
  }

  @Override
  public String toString() {
    return "private half of " + verifyingKey;
  }
}
