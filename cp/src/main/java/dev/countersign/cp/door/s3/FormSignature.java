package dev.countersign.cp.door.s3;

import dev.countersign.cp.door.s3.forms.Form;
import dev.countersign.protocol.Secrets;
import java.util.Optional;

/**
 * What a form says about the signature of its policy, not yet checked.
 *
 * @param scope that of Signature Version 4; empty for Version 2
 */
record FormSignature(
    String accessKeyId,
    String sessionToken,
    String policy,
    String signature,
    Optional<String> scope) {

  static FormSignature read(Form form) {
    if (!form.has("policy") && !form.has("x-amz-credential") && !form.has("awsaccesskeyid")) {
      throw S3Error.ACCESS_DENIED.exception("a form needs a signed policy");
    }
    String sessionToken = form.get("x-amz-security-token");
    String policy = form.required("policy");
    if (!form.has("x-amz-algorithm") && !form.has("x-amz-credential")) {
      return new FormSignature(
          form.required("AWSAccessKeyId"),
          sessionToken,
          policy,
          form.required("signature"),
          Optional.empty());
    }
    SignatureV4.checkAlgorithm(form.required("x-amz-algorithm"));
    SignatureV4.Credential credential =
        SignatureV4.Credential.parse(
            form.required("x-amz-credential"), form.required("x-amz-date"));
    return new FormSignature(
        credential.accessKeyId(),
        sessionToken,
        policy,
        form.required("x-amz-signature"),
        Optional.of(credential.scope()));
  }

  void verify(String secret) {
    String expected =
        scope
            .map(ofV4 -> Signatures.sign(secret, ofV4, policy))
            .orElseGet(() -> SignatureV2.sign(secret, policy));
    if (!Secrets.equal(signature, expected)) {
      throw S3Error.SIGNATURE_MISMATCH.exception(
          "the signature of the policy is not the one that its key gives");
    }
  }

  @Override
  public String toString() {
    return "a form's signature";
  }
}
