package dev.countersign.protocol;

import org.bouncycastle.crypto.Signer;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.signers.DSADigestSigner;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.Ed25519Signer;
import org.bouncycastle.crypto.signers.HMacDSAKCalculator;
import org.bouncycastle.crypto.signers.PlainDSAEncoding;
import org.bouncycastle.crypto.signers.RSADigestSigner;

/** A signature algorithm. A key's type decides it; a message never does. */
public enum Algorithm {
  EDDSA("EdDSA"),
  RS256("RS256"),
  ES256("ES256");

  private final String joseName;

  Algorithm(String joseName) {
    this.joseName = joseName;
  }

  /** The name in a JWS header's {@code alg}. */
  public String joseName() {
    return joseName;
  }

  Signer newSigner() {
    return switch (this) {
      case EDDSA -> new Ed25519Signer();
      case RS256 -> new RSADigestSigner(new SHA256Digest());
      // RFC 6979 nonces, and R and S side by side as RFC 7518 section 3.4 asks.
      case ES256 ->
          new DSADigestSigner(
              new ECDSASigner(new HMacDSAKCalculator(new SHA256Digest())),
              new SHA256Digest(),
              PlainDSAEncoding.INSTANCE);
    };
  }
}
