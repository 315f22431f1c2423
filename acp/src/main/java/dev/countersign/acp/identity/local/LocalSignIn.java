package dev.countersign.acp.identity.local;

import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Names;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.password.Passwords;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Checks a name and a password against the local users. */
@Singleton
public class LocalSignIn {
  private final Users users;
  private final Passwords passwords;

  LocalSignIn(Users users, Passwords passwords) {
    this.users = users;
    this.passwords = passwords;
  }

  /**
   * Empty when they are wrong. A name that is unknown, disabled or without a password takes the
   * same work as a wrong password, and is throttled alike.
   */
  public Uni<Optional<Caller>> check(String address, String givenName, String password) {
    String name;
    try {
      name = Names.user(givenName);
    } catch (InvalidInputException nobodysName) {
      return compare(address, givenName, password, Optional.empty());
    }
    return users
        .find(name)
        .chain(found -> compare(address, name, password, found.filter(user -> !user.disabled)));
  }

  private Uni<Optional<Caller>> compare(
      String address, String name, String password, Optional<UserRow> found) {
    return passwords
        .check(address, name, password, found.map(user -> user.passwordHash).orElse(null))
        .map(matches -> found.filter(user -> matches).map(user -> user.asCaller(Optional.empty())));
  }
}
