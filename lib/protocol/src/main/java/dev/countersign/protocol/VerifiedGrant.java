package dev.countersign.protocol;

/** A grant whose signature holds. Only {@link Grant#verify} makes one. */
public final class VerifiedGrant {
  private final M2 m2;
  private final VerifyingKey signer;

  VerifiedGrant(M2 m2, VerifyingKey signer) {
    this.m2 = m2;
    this.signer = signer;
  }

  public M2 m2() {
    return m2;
  }

  public VerifyingKey signer() {
    return signer;
  }
}
