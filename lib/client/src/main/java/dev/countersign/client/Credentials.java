package dev.countersign.client;

import java.nio.file.Path;
import java.time.Instant;

/** How a client proves who its user is, at an ACP or as a CP user. */
public sealed interface Credentials {
  /** A name and a password (at a CP, {@code account:user} and its key). Sessions are renewed. */
  record Password(String user, String password) implements Credentials {
    @Override
    public String toString() {
      return "the password of " + user;
    }
  }

  /**
   * At an ACP, a file that holds an OpenID Connect token. It is read for each use, so its issuer
   * can renew it.
   */
  record TokenFile(Path file) implements Credentials {}

  /** A session from an earlier sign-in. When it ends, calls fail until the user signs in again. */
  record Session(String token, Instant expires) implements Credentials {
    @Override
    public String toString() {
      return "a session until " + expires;
    }
  }
}
