package dev.countersign.cp.key;

import dev.countersign.cp.access.CredentialHashes;
import dev.countersign.protocol.BasicPassword;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * An access key whose seal has been opened. Whoever knows the secret stands for the hashes.
 *
 * @param account what an S3 path with no {@code /s3/ACCOUNT} means; may be empty
 */
public record AccessKey(String id, String secret, String account, CredentialHashes hashes) {
  private static final String ID_PREFIX = "CK";
  private static final String ID_ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
  private static final int ID_LENGTH = 20;

  /** With letters and digits alone, a secret needs no quoting in a URL, a shell or a file. */
  private static final String SECRET_ALPHABET = ID_ALPHABET + "abcdefghijklmnopqrstuvwxyz";

  private static final int SECRET_LENGTH = 40;

  private static final Pattern ID = Pattern.compile(ID_PREFIX + "[A-Z0-9]{18}");
  private static final Pattern SECRET = Pattern.compile("[A-Za-z0-9]+");

  /** An id and a secret as a client sent them, not yet checked. */
  public record Pair(String id, String secret) {
    /** Empty unless the header is HTTP Basic with a key's id, and a password that is no token. */
    public static Optional<Pair> inBasic(String authorization) {
      return BasicPassword.userIn(authorization)
          .filter(AccessKey::isId)
          .flatMap(
              id ->
                  BasicPassword.in(authorization)
                      .filter(SECRET.asMatchPredicate())
                      .map(secret -> new Pair(id, secret)));
    }

    @Override
    public String toString() {
      return "the access key " + id;
    }
  }

  static AccessKey generate(String account, CredentialHashes hashes) {
    return new AccessKey(
        ID_PREFIX + random(ID_ALPHABET, ID_LENGTH - ID_PREFIX.length()),
        random(SECRET_ALPHABET, SECRET_LENGTH),
        account,
        hashes);
  }

  /** Whether this CP could have made the id; others need no look-up. */
  static boolean isId(String text) {
    return ID.matcher(text).matches();
  }

  @Override
  public String toString() {
    return "the access key " + id;
  }

  private static String random(String alphabet, int length) {
    StringBuilder text = new StringBuilder(length);
    new SecureRandom()
        .ints(length, 0, alphabet.length())
        .forEach(index -> text.append(alphabet.charAt(index)));
    return text.toString();
  }
}
