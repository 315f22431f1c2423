package dev.countersign.cp.door.s3;

import dev.countersign.service.problem.ProtocolError;

/** A request that breaks a rule of S3's own, such as one with a wrong signature. */
@SuppressWarnings("serial")
public final class S3Exception extends ProtocolError {
  private final S3Error error;

  S3Exception(S3Error error, String detail) {
    super(detail);
    this.error = error;
  }

  public S3Error error() {
    return error;
  }

  @Override
  public int status() {
    return error.status();
  }
}
