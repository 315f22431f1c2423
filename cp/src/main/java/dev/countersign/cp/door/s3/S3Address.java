package dev.countersign.cp.door.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.MalformedName;
import java.util.Optional;

/**
 * What a request's host and path name, whichever style it is in.
 *
 * @param account empty if only the credentials can tell it
 * @param resource {@code /BUCKET/KEY}, still percent-encoded
 * @param path the path as it was sent
 */
record S3Address(Optional<String> account, String resource, String path) {
  /** {@code keyAccount} is the account of the request's credentials, or the empty string. */
  Name name(String keyAccount) {
    String owner = account.orElse(keyAccount);
    if (owner.isEmpty()) {
      throw S3Error.INVALID_ARGUMENT.exception(
          "these credentials name no account, so the endpoint must end in /s3/ACCOUNT");
    }
    try {
      return Name.within(owner, Name.decode(resource));
    } catch (Failure badName) {
      // A name that is well formed, and still refused, is too long.
      throw (badName instanceof MalformedName ? S3Error.INVALID_ARGUMENT : S3Error.KEY_TOO_LONG)
          .exception(badName.detail());
    }
  }

  static boolean isBucket(String resource) {
    return resource.matches("/[^/]+/?");
  }

  boolean isBucket() {
    return isBucket(resource);
  }

  /**
   * For a signature that leaves the account out. Its holder could otherwise turn it to a bucket of
   * the same name in another account that the same tokens open.
   */
  void requireAccountOf(String keyAccount) {
    if (!account.orElse(keyAccount).equals(keyAccount)) {
      throw S3Error.ACCESS_DENIED.exception(
          "this kind of signature does not cover the account, so it needs credentials that were"
              + " issued for this account, with ?account=");
    }
  }
}
